(** base_case.py *)
From XTreap Require Export Parts.

Record base := BaseCase { c_front : run; c_limit : cell; c_log : log; appends : nat }.

Section BaseCase.
Variable z : base_sizes.

Definition append (last : bool) (b : batch) (c : base) :=
  let log := if last && null (entries (c_log c)) then c_log c else add_kills (kills b) (c_log c) in
  BaseCase (cancel (kills b) (c_front c) ++ low (c_limit c) (elements b)) (c_limit c)
           (add_elements (high (c_limit c) (elements b)) log)
           (if null (elements b) then appends c else S (appends c)).

Definition trim_base (c : base) :=
  let front := sort (c_front c) in
  if base_fill z <? len front then
    let limit := select (base_fill z) front (c_limit c) in
    BaseCase (low limit front) limit (add_elements (high limit front) (c_log c)) (S (appends c))
  else BaseCase front (c_limit c) (c_log c) (appends c).

Definition base_resolve (last : bool) (c : base) :=
  let b := leaving last (resolved [] (c_log c)) in
  BaseCase (sort (c_front c)) (c_limit c) (Log (stamp 0 (kills b)) (elements b)) 1.

Definition base_insert (last : bool) (b : batch) (c : base) :=
  let c := append last b c in
  if base_front z <? len (c_front c) then trim_base c else c.

Definition base_flush_up (last : bool) (c : base) :=
  let c := base_resolve last c in
  let rear := entries (c_log c) in
  let limit := bound_for (base_fill z) rear HIGHEST in
  BaseCase (low limit rear) limit (Log (stamps (c_log c)) (high limit rear)) (appends c).

Definition empty_base (limit : cell) := BaseCase [] limit (Log [] []) 0.

Definition base_initialize (last lifted : bool) (b : batch) :=
  let limit := bound_for (first_rank z lifted (len (elements b))) (elements b) HIGHEST in
  append last b (empty_base limit).

Definition base_case : treap base := {|
  stored c := c_front c ++ entries (c_log c);
  pending c := stamps (c_log c);
  front := c_front;
  limit := c_limit;
  empty := empty_base HIGHEST;
  initialize := base_initialize;
  insert := base_insert;
  resolve := base_resolve;
  feed last c := Some (base_flush_up last c);
  take bound c := BaseCase (high bound (c_front c)) (c_limit c) (c_log c) (appends c);
  drain last c := leaving last (resolved (c_front c) (c_log c)) |}.
End BaseCase.
