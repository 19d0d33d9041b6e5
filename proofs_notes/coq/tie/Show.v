(** The model's whole state as words, in the order in which state.py reads the code's. *)
From XTreap Require Import Queue.

(** A field's name is its number in state.py's Field. *)
Definition field (name : Z) (words : list Z) := name :: len words :: words.
Definition words (r : run) := flat_map (fun e => [priority e; key e]) r.

Definition show_buffer (last : bool) (u : buffer) :=
  field 0 [Z.b2z last; brought u] ++ field 3 (words (b_front u)) ++ field 4 (words [b_limit u])
  ++ field 5 (words (b_rear u)) ++ field 6 (words (b_kills u)).

Fixpoint show_treap (s : shape) (last : bool) : state s -> list Z :=
  match s with
  | Base _ => fun c =>
      field 1 [Z.b2z last; Z.of_nat (appends c)] ++ field 3 (words (c_front c))
      ++ field 4 (words [c_limit c]) ++ field 5 (words (entries (c_log c)))
      ++ field 6 (words (stamps (c_log c)))
  | Bottom _ => show_buffer last
  | Over _ _ sub next => fun t =>
      let (v, ops) := (snd t, treap_of sub) in
      let r := subtreaps v in
      show_buffer last (fst t)
      ++ field 2 [capacity v; greatest v; len (gather (pending ops) r); len (gather (stored ops) r)]
      ++ field 7 (words [floor v]) ++ field 8 (flat_map (fun s => [count ops (snd s); fst s]) r)
      ++ flat_map (fun s => show_treap sub (subs_last v) (snd s)) r
      ++ show_treap next last (below v)
  end.

Definition show (g : geometry) (q : queue g) (answer : option cell) :=
  let optional (e : option cell) := words (or_else (option_map (fun e => [e]) e) []) in
  let e := its_engine q in
  field 9 (optional answer) ++ field 10 (retired q) ++ field 11 [head_size e]
  ++ field 4 (optional (head_limit e)) ++ field 5 (words (entries (head e)))
  ++ field 6 (words (stamps (head e))) ++ show_treap _ true (top (body e)).

(** The garbage share is a fraction. *)
Definition new_geometry (storeys : nat -> storey) (head above below : Z) :=
  {| storeys := storeys; head_capacity := head;
     too_many_kills kills elements := above * elements <? below * (kills - head) |}.
