(** How often a buffer trims its front and sends on its rear: cost + ΔΦ <= the batch's cells.
    Both potentials are 0 in a new buffer, and never negative. *)
From XTreap Require Export Legal Ranks BufferLaws.

Lemma bound_step {A B} (step : option A) (next : A -> option B) b :
  bind step next = Some b -> exists a, step = Some a /\ next a = Some b.
Proof. destruct step; [eauto|easy]. Qed.

Section Buffers.
Context {S B} (sub : treap S) (next : treap B) (z : buffer_sizes) (lz : level_sizes) (last : bool).

Definition surplus (u : buffer) := Z.max 0 (len (b_front u) - keep z (brought u)).
Definition behind (u : buffer) := len (b_rear u) + len (b_kills u).
Definition waiting (u : buffer) := surplus u + behind u.

(** Of an insert: 1 if it trims the front, and the cells that it sends to the level. *)
Definition trims (b : batch) (u : buffer) :=
  Z.b2z (front_overflows z (brought u) (len (b_front (accept b u)))).
Definition cells_sent (b : batch) (u : buffer) :=
  let cells := behind (trim z (accept b u)) in if rear_overflows z cells then cells else 0.

Lemma trim_counts u : legal_buffer z = true -> buffer_valid u -> let u' := trim z u in
  brought u' = brought u /\ len (b_front u') + behind u' <= len (b_front u) + behind u /\
  if front_overflows z (brought u) (len (b_front u)) then len (b_front u') = keep z (brought u)
  else u' = u.
Proof.
  intros L ([F _] & _); unfold trim. destruct (front_overflows _ _ _) eqn:E; [|auto with zarith].
  unfold behind; cbn [b_front b_rear b_kills brought]. splits; auto.
  - set (c := select _ _ _). pose proof (length_low c (b_front u)).
    pose proof (length_merge (b_rear u) (high c (b_front u))). unfold len; lia.
  - apply select_exact; auto. unfold legal_buffer, front_overflows, keep in *; lia.
Qed.

Theorem an_insert_pays_for_trims_and_sends b u v :
  legal_buffer z = true -> good_batch b -> buffer_valid u ->
  let u' := fst (over_insert sub next z lz last b (u, v)) in
  (fill z + 1) * trims b u + surplus u' <= surplus u + size b /\
  cells_sent b u + waiting u' <= waiting u + size b /\
  (cells_sent b u = 0 \/ rear_size z < cells_sent b u) /\
  surplus u' <= fill z /\ behind u' <= rear_size z.
Proof.
  intros L G V. destruct (trim_counts (accept b u) L (proj1 (accept_ok b u G V))) as
    (Same & Sum & Front).
  assert (A : len (b_front (accept b u)) <= len (b_front u) + len (low (b_limit u) (elements b)) /\
              behind (accept b u) + len (low (b_limit u) (elements b)) <= behind u + size b).
  { unfold behind, size, len; clear; sizes. }
  assert (0 <= behind (accept b u) /\ 0 <= len (low (b_limit u) (elements b)) <= size b)
    by (pose proof (length_low (b_limit u) (elements b)); unfold behind, size, len; lia).
  unfold over_insert, settle, cells_sent, trims, waiting, surplus; cbn [fst snd].
  change (brought (accept b u)) with (brought u) in *. fold (behind (trim z (accept b u))).
  destruct (rear_overflows _ _) eqn:R; cbn [send_on fst b_front brought];
    try change (behind (Buffer _ _ [] [] _)) with 0; rewrite Same;
    (destruct (front_overflows _ _ _) eqn:E; [|rewrite Front in *]); cbn [Z.b2z];
    unfold legal_buffer, front_overflows, rear_overflows in *; lia.
Qed.

(** The way up adds to neither potential. *)
Theorem a_take_adds_no_potential bound u :
  surplus (take_front bound u) <= surplus u /\ behind (take_front bound u) = behind u.
Proof.
  split; auto. pose proof (length_low bound (b_front u)).
  unfold surplus, len; cbn [take_front b_front brought]; lia.
Qed.

Theorem a_flush_up_leaves_no_potential t t' : legal_buffer z = true -> b_front (fst t) = [] ->
  over_flush_up sub next z lz last t = Some t' -> waiting (fst t') = 0.
Proof.
  intros L F. assert (Pull : forall a b : @column S B, pull_up sub z lz a = Some b ->
    waiting (fst b) = 0).
  { intros [u v] b ([[r out] bound] & _ & [= <-])%bound_step.
    unfold waiting, surplus, keep; cbn [fst b_front brought]. change (behind _) with 0; lia. }
  intros (t1 & E1 & (t2 & E2 & (v & _ & [= <-])%bound_step)%bound_step)%bound_step. cbn [fst].
  destruct (is_starved (fst t1)); [apply bound_step in E2 as (? & _ & ?); eauto|injection E2 as <-].
  destruct (negb _); [eauto|injection E1 as <-]. destruct t as [u ?]; cbn [fst send_on] in *.
  unfold waiting, surplus, keep, legal_buffer in *; cbn [b_front]. rewrite F.
  change (behind _) with 0; change (len []) with 0; lia.
Qed.
End Buffers.
