(** The theorem. Spec.v has the spec, and Invariants.v the invariants. *)
From XTreap Require Export Spec Invariants Legal Queue.

Definition legal_geometry (g : geometry) :=
  legal_head g = true /\ forall number, legal_storey (storeys g number) = true.

(** For every legal geometry, in both modes, and for every sequence of calls on 64-bit words:
    each call ends, the answers are the spec's, and the five invariants hold at every depth. *)
Definition queue_is_correct := forall (g : geometry) (reinsert : bool) (calls : list call),
  legal_geometry g -> Forall legal_call calls ->
  exists q,
    play g reinsert calls (new_queue g)
    = Some (q, spec_answers reinsert calls {| offers := []; gone := [] |})
    /\ invariants _ (top (body (its_engine q))).
