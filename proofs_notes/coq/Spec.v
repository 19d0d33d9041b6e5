(** What a priority queue with decrease-key answers. It needs nothing of the model. *)
From Coq Require Export List ZArith Bool.
Export ListNotations.
Global Open Scope Z_scope.

(** An element is a cell (priority, key). Cells are ordered by priority, then by key. *)
Definition cell := (Z * Z)%type.
Definition priority (e : cell) := fst e.
Definition key (e : cell) := snd e.
Definition at_most (a b : cell) :=
  (priority a <? priority b) || (priority a =? priority b) && (key a <=? key b).
Infix "<<=" := at_most (at level 70).
Notation "a << b" := (negb (b <<= a)) (at level 70).

Definition lesser (a b : cell) := if a <<= b then a else b.
Definition least (l : list cell) :=
  match l with [] => None | e :: rest => Some (fold_right lesser e rest) end.

Inductive call := Update (k p : Z) | Delete (k : Z) | SetPriority (k p : Z) | PeekMin | ExtractMin.

Definition INT_MIN := -9223372036854775808.
Definition INT_MAX := 9223372036854775807.
Definition word (n : Z) := INT_MIN <= n <= INT_MAX.
Definition legal_call (c : call) :=
  match c with Update k p | SetPriority k p => word k /\ word p | Delete k => word k | _ =>
    True end.

(** The queue keeps every update until its key leaves. Unless [reinsert], the key then stays out. *)
Record spec := { offers : list cell; gone : list Z }.
Definition among (k : Z) (keys : list Z) := existsb (Z.eqb k) keys.
Definition without (k : Z) (s : spec) :=
  {| offers := filter (fun e => negb (key e =? k)) (offers s); gone := gone s |}.
Definition offer (k p : Z) (s : spec) :=
  if among k (gone s) then s else {| offers := (p, k) :: offers s; gone := gone s |}.
Definition leave (reinsert : bool) (k : Z) (s : spec) :=
  {| offers := offers (without k s); gone := if reinsert then gone s else k :: gone s |}.

Definition spec_step (reinsert : bool) (c : call) (s : spec) : spec * option cell :=
  match c, least (offers s) with
  | Update k p, _ => (offer k p s, None)
  | Delete k, _ => (leave reinsert k s, None)
  | SetPriority k p, _ => (offer k p (without k s), None)
  | ExtractMin, Some e => (leave reinsert (key e) s, Some e)
  | _, answer => (s, answer)
  end.

Fixpoint spec_answers (reinsert : bool) (calls : list call) (s : spec) : list (option cell) :=
  match calls with
  | [] => []
  | c :: rest => let (s, answer) := spec_step reinsert c s in answer :: spec_answers reinsert rest s
  end.
