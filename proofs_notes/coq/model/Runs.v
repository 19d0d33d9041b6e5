(** What the kernels compute, on lists. A kill is a cell too, and only its key matters. *)
From XTreap Require Export Spec Loop.

Definition run := list cell.
Definition LOWEST : cell := (INT_MIN, INT_MIN).
Definition HIGHEST : cell := (INT_MAX, INT_MAX).
Definition EVERYWHERE := INT_MIN.

Definition len {A} (l : list A) := Z.of_nat (length l).
Definition null {A} (l : list A) := match l with [] => true | _ => false end.
Definition greater (a b : cell) := if a <<= b then b else a.

Fixpoint merge (left : run) : run -> run :=
  match left with
  | [] => fun right => right
  | a :: left' =>
      fix along right :=
        match right with
        | [] => left
        | b :: right' =>
            if key a <? key b then a :: merge left' right
            else if key b <? key a then b :: along right'
            else lesser a b :: merge left' right'
        end
  end.

(** By key, with each key's least priority. *)
Definition sort (r : run) := fold_right (fun e => merge [e]) [] r.

Definition low (limit : cell) (r : run) := filter (fun e => e <<= limit) r.
Definition high (limit : cell) (r : run) := filter (fun e => limit << e) r.
Definition before (k : Z) (r : run) := filter (fun e => key e <? k) r.
Definition from (k : Z) (r : run) := filter (fun e => negb (key e <? k)) r.

Definition has_key (r : run) (e : cell) := existsb (fun c => key c =? key e) r.
Definition cancel (kills r : run) := filter (fun e => negb (has_key kills e)) r.
Definition stamp (word : Z) (r : run) : run := map (fun e => (word, key e)) r.

Fixpoint enter {A} (le : A -> A -> bool) (a : A) (l : list A) :=
  match l with
  | [] => [a]
  | b :: rest => if le a b then a :: l else b :: enter le a rest
  end.
Definition ascending {A} (le : A -> A -> bool) (l : list A) := fold_right (enter le) [] l.

(** The [rank]-th least element, counted from 1. *)
Definition select (rank : Z) (r : run) (otherwise : cell) :=
  nth (Z.to_nat (rank - 1)) (ascending at_most r) otherwise.
(** A bound that leaves [rank] elements of a longer run. *)
Definition bound_for (rank : Z) (r : run) (otherwise : cell) :=
  if rank <? len r then select rank r otherwise else otherwise.
