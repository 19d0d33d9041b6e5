(** parts.py: what a level needs of a subtreap and of the buffer below it.

    The code keeps [last] in each treap. Here it is an argument, kept by the level above. *)
From XTreap Require Export Policy.

Record treap (T : Type) := {
  stored : T -> run;  (* all elements at any depth, with stale copies *)
  pending : T -> run;  (* all kills at any depth *)
  front : T -> run;
  limit : T -> cell;
  empty : T;
  initialize : forall (last lifted : bool), batch -> T;
  insert : forall last : bool, batch -> T -> T;
  resolve : forall last : bool, T -> T;
  feed : forall last : bool, T -> option T;  (* Flush-Up, when the front is starved *)
  take : cell -> T -> T;  (* without the front's elements up to a bound *)
  drain : forall last : bool, T -> batch }.
Arguments stored {T}. Arguments pending {T}. Arguments front {T}. Arguments limit {T}.
Arguments empty {T}. Arguments initialize {T}. Arguments insert {T}. Arguments feed {T}.
Arguments resolve {T}. Arguments take {T}. Arguments drain {T}.

Definition starved (front : run) (limit : cell) := null front && (limit << HIGHEST).
Definition flush_up {T} (O : treap T) (last : bool) (t : T) :=
  if starved (front O t) (limit O t) then feed O last t else Some t.
