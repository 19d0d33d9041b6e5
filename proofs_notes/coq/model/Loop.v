(** Loops. [None] means that one ran out of rounds, which the theorem shows never to happen. *)

Definition bind {A B} (first : option A) (next : A -> option B) :=
  match first with Some a => next a | None => None end.
Notation "'do' x <- first ; next" := (bind first (fun x => next))
  (at level 200, x pattern, first at level 100, next at level 200).

Definition or_else {A} (first : option A) (other : A) :=
  match first with Some a => a | None => other end.

Inductive round A R := Again (state : A) | Done (result : R).
Arguments Again {A R}.
Arguments Done {A R}.

Fixpoint loop {A R} (rounds : nat) (body : A -> option (round A R)) (state : A) : option R :=
  match rounds with
  | O => None
  | S rounds =>
      do next <- body state;
      match next with Again state => loop rounds body state | Done result => Some result end
  end.
