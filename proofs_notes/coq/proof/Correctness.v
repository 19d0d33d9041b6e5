(** The five invariants follow from validity, and the theorem from the steps. *)
From XTreap Require Export QueueFacts.

Lemma parted limit a b : up_to limit a -> beyond limit b -> precedes a b.
Proof. intros A B x y ?%holds_in%A ?%holds_in%B; order. Qed.

Lemma buffer_holds u : buffer_valid u -> buffer_invariants u.
Proof. intros ([] & [] & [] & ? & ?); split; eauto using parted. Qed.

Lemma tiles_ranges {S} (sub : treap S) live valid i r j : tiles sub live valid i r j ->
  j <= INT_MAX + 1 -> ranges sub i r /\ Forall (fun s => valid (snd s)) r.
Proof.
  induction 1 as [|start middle stop t r Lt V W T IH]; intros Le; [easy|].
  destruct (IH Le) as [R F].
  assert (E : middle <= range_end r /\ ranges sub (range_end r) r) by (inversion T; subst;
    cbn in *; auto with zarith).
  destruct E. cbn [ranges]; splits; auto; [lia|]. intros x X%holds_in.
  enough ((key x <? start) = false /\ (key x <? middle) = true) by lia.
  pose proof (holds_key (pending sub t) x) as K. clear - W X K; at_cell x.
Qed.

Lemma valid_invariants s : forall last t, valid_of s last t -> invariants s t.
Proof.
  induction s as [| |z lz sub IS next IB]; intros last t.
  - intros (_ & _ & ? & ? & ? & ?); split; eauto using parted.
  - intros [? _]; now apply buffer_holds.
  - destruct t as [u v]. intros ((U & ((stop & T & Stop & Word) & V & _) & Under) & O);
      cbn [fst snd] in *.
    destruct (tiles_ranges _ _ _ _ _ _ T) as [R F]; [unfold word in *; lia|].
    cbn [invariants]; splits; eauto using buffer_holds.
    + eapply parted; [apply U|exact Under].
    + eapply Forall_impl; [|exact F]. intros s; apply IS.
Qed.

Theorem the_queue_is_correct : queue_is_correct.
Proof.
  intros g reinsert calls Legal Words.
  destruct (play_ok Legal reinsert calls Words _ _ (new_queue_ok Legal reinsert)) as
    ([q answers] & E & (_ & V & _) & ->).
  exists q; split; [exact E|exact (valid_invariants _ _ _ V)].
Qed.
