(** A bottom buffer obeys the laws. *)
From XTreap Require Export Image.

Definition buffer_live (u : buffer) x := covers (b_front u) x || covers (b_rear u) x.
Definition buffer_image (u : buffer) := Image (b_front u ++ b_rear u) (b_kills u) (buffer_live u).
Definition buffer_valid (u : buffer) :=
  good (b_front u) /\ good (b_rear u) /\ good (b_kills u) /\
  up_to (b_limit u) (b_front u) /\ beyond (b_limit u) (b_rear u).
Definition bottom_valid (last : bool) (u : buffer) :=
  buffer_valid u /\ (last = true -> b_kills u = []).
Global Hint Unfold buffer_image buffer_live accept take_front own_batch empty_buffer : images.

Ltac open_buffer := unfold buffer_valid; cbn [b_front b_limit b_rear b_kills accept take_front];
  splits; auto with runs.

Lemma empty_valid : buffer_valid empty_buffer.
Proof. unfold empty_buffer; now open_buffer. Qed.

Lemma accept_ok b u : good_batch b -> buffer_valid u -> buffer_valid (accept b u) /\
  refines false (buffer_image (accept b u)) (stack (of_batch b) (buffer_image u)).
Proof. intros [] (? & ? & ? & ? & ?); split; [open_buffer|]; pointwise. Qed.

Lemma trim_ok z u : buffer_valid u -> buffer_valid (trim z u) /\
  refines false (buffer_image (trim z u)) (buffer_image u) /\
  (b_limit (trim z u) <<= b_limit u) = true /\ b_kills (trim z u) = b_kills u.
Proof.
  intros V; unfold trim. destruct (front_overflows _ _ _); [|auto using refines_refl, at_most_refl].
  destruct V as (? & ? & ? & U & ?).
  pose proof (chosen_up_to _ _ _ U (select_in (keep z (brought u)) _ _)).
  splits; auto; [open_buffer|]; pointwise.
Qed.

Lemma take_front_valid bound u : buffer_valid u -> buffer_valid (take_front bound u).
Proof. intros (? & ? & ? & ? & ?); open_buffer; pointwise. Qed.

Lemma own_batch_ok u : buffer_valid u ->
  good_batch (own_batch u) /\ refines false (of_batch (own_batch u)) (buffer_image u).
Proof. intros (? & ? & ? & _); split; [split; cbn; auto with runs|pointwise]. Qed.

Lemma bottom_accept_ok last b u : good_batch b -> buffer_valid u ->
  bottom_valid last (bottom_accept last b u) /\
  refines last (buffer_image (bottom_accept last b u)) (stack (of_batch b) (buffer_image u)).
Proof.
  intros G V. destruct (accept_ok b u G V) as [V' R]. unfold bottom_accept.
  destruct last; [|easy]. split; [split; auto|pointwise]. destruct V' as (? & ? & _ & ?).
  split; [|split; [|split]]; auto using good_nil.
Qed.

Lemma bottom_laws z : laws (bottom z) buffer_live bottom_valid.
Proof.
  assert (Insert : forall last b u, good_batch b -> buffer_valid u ->
    bottom_valid last (bottom_insert z last b u) /\
    refines last (buffer_image (bottom_insert z last b u)) (stack (of_batch b) (buffer_image u))).
  { intros last b u G V. destruct (bottom_accept_ok last b u G V) as [[V1 K] R1].
    destruct (trim_ok z _ V1) as (V2 & R2 & _ & K2). unfold bottom_insert, bottom_valid; rewrite K2.
    split; auto. now apply refines_trans with (2 := R1), refines_weaken with false. }
  split; change (image_of (bottom z) buffer_live) with buffer_image;
    unfold flush_up;
      cbn [bottom stored pending front limit empty initialize insert resolve feed take drain].
  - intros u; pointwise.
  - intros last u [(? & ? & _) _]; auto with runs.
  - intros last; unfold bottom_valid; auto using empty_valid.
  - intros last _ b G. destruct (Insert last b _ G empty_valid) as [V R]; split; auto.
    eapply refines_trans; [exact R|]. clear; pointwise.
  - intros last b u G []; auto.
  - auto using refines_refl.
  - intros last u V; unfold bottom_flush_up.
    destruct (starved (b_front u) _) eqn:N; apply ends_now; auto using refines_refl.
    apply andb_prop in N as [N%null_nil _].
    destruct V as [(? & ? & ? & _) K]. splits; [split; auto; open_buffer; pointwise| |].
    + autounfold with images; rewrite N; pointwise.
    + apply chosen_feeds, bound_in.
  - intros last u V; apply V.
  - intros last bound u [V K]. splits; [split; auto using take_front_valid|pointwise|].
    destruct V as (_ & _ & _ & _ & ?); intros ?; pointwise.
  - intros last u [[G R]%own_batch_ok _]. destruct (leaving_ok last _ G); split; auto. pointwise.
Qed.
