(** The paper's five invariants, for a treap and every treap inside it. *)
From XTreap Require Export Spine.

Fixpoint sorted (r : run) :=
  match r with [] => True | e :: rest => (forall x, In x rest -> key e < key x) /\ sorted rest end.
Fixpoint in_runs (n : nat) (r : run) :=
  match n with O => r = [] | S n => exists a b, r = a ++ b /\ in_runs n a /\ sorted b end.
Definition precedes (a b : run) := forall x y, In x a -> In y b -> (x << y) = true.

(** Ranges that ascend from [start], end after the largest key, and hold their subtreaps' keys. *)
Fixpoint ranges {S} (sub : treap S) (start : Z) (r : list (Z * S)) :=
  match r with
  | [] => True
  | (first, t) :: later =>
      first = start /\ start < range_end later /\ ranges sub (range_end later) later /\
      forall e, In e (stored sub t ++ pending sub t) -> start <= key e < range_end later
  end.

Definition buffer_invariants (u : buffer) :=
  (* 1 *) (sorted (b_front u) /\ sorted (b_rear u) /\ sorted (b_kills u)) /\
  (* 2 *) precedes (b_front u) (b_rear u).

Fixpoint invariants (s : shape) : state s -> Prop :=
  match s with
  | Base _ => fun c =>
      (* 1 *) (in_runs (appends c) (c_front c) /\ in_runs (appends c) (entries (c_log c))) /\
      (* 2 *) precedes (c_front c) (entries (c_log c))
  | Bottom _ => buffer_invariants
  | Over _ _ sub next => fun '(u, v) =>
      let under := stored (treap_of next) (below v) in
      buffer_invariants u /\
      (* 3 *) precedes (b_front u) (gather (stored (treap_of sub)) (subtreaps v) ++ under) /\
      (* 4 *) ranges (treap_of sub) INT_MIN (subtreaps v) /\
      (* 5 *) (under <> [] -> level_count (treap_of sub) v > 0) /\
      Forall (fun s => invariants sub (snd s)) (subtreaps v) /\ invariants next (below v)
  end.
