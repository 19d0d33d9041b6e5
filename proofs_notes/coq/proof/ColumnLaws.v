(** A buffer over a level obeys the laws, if the subtreaps and the treap below them do. *)
From XTreap Require Export LevelFacts BufferLaws.

Section Column.
Context {S B} {sub : treap S} {next : treap B} {sub_live next_live sub_valid next_valid}
  (LS : laws sub sub_live sub_valid) (LB : laws next next_live next_valid)
  (z : buffer_sizes) (lz : level_sizes).
Notation level_image := (level_image sub next sub_live next_live).
Notation level_valid := (level_valid sub next sub_live sub_valid next_valid).
Notation occupied := (occupied sub next).

Definition column_image (t : @column S B) := stack (buffer_image (fst t)) (level_image (snd t)).
Definition ordered (last : bool) (t : @column S B) :=
  buffer_valid (fst t) /\ level_valid last (snd t) /\
    beyond (b_limit (fst t)) (els (level_image (snd t))).
Definition column_valid (last : bool) (t : @column S B) := ordered last t /\ occupied (snd t).
Definition sent (t : @column S B) := b_rear (fst t) = [] /\ b_kills (fst t) = [].
Hint Unfold column_image : images.
Ltac open_column := unfold column_valid, ordered, sent in *; cbn [fst snd] in *.

Lemma level_legal last v : level_valid last v -> legal (els (level_image v)).
Proof.
  intros ((? & T & _) & V & _).
  apply legal_app; [exact (tiles_legal LS _ _ _ _ T)|exact (stored_legal LB V)].
Qed.

Lemma send_on_ok last t : column_valid last t -> let t' := send_on sub next lz last t in
  column_valid last t' /\ refines last (column_image t') (column_image t) /\ sent t'.
Proof.
  destruct t as [u v]; unfold send_on; open_column.
  intros (((F & Re & K & U & Be) & V & Under) & O).
  destruct (size _ =? 0) eqn:E.
  - apply size_zero in E; injection E as E1 E2. splits; auto; [now open_buffer|].
    autounfold with images; cbn [fst snd]; rewrite E1, E2; clear; pointwise.
  - destruct (level_insert_ok LS LB lz last (Batch (b_kills u) (b_rear u)) v) as (V' & R & O');
      try easy.
    clear E. splits; auto; [now open_buffer|pointwise..].
Qed.

Lemma settle_ok last t : column_valid last t -> let t' := settle sub next z lz last t in
  column_valid last t' /\ refines last (column_image t') (column_image t).
Proof.
  destruct t as [u v]; intros ((U & V & Under) & O); unfold settle; cbn [fst snd] in *.
  destruct (trim_ok z u U) as (U' & R & Le & _).
  assert (H : column_valid last (trim z u, v)) by (open_column; splits; auto; clear R; pointwise).
  assert (R' : refines last (column_image (trim z u, v)) (column_image (u, v))) by (clear - R;
    pointwise).
  destruct (rear_overflows _ _); auto.
  destruct (send_on_ok _ _ H) as (? & ? & _); eauto using refines_trans.
Qed.

Lemma over_insert_ok last b t : good_batch b -> column_valid last t ->
  let t' := over_insert sub next z lz last b t in
  column_valid last t' /\ refines last (column_image t') (stack (of_batch b) (column_image t)).
Proof.
  destruct t as [u v]; intros G ((U & V & Under) & O). destruct (accept_ok b u G U) as [U' R].
  destruct (settle_ok last (accept b u, v)) as [V' R']; [easy|]. split; auto.
  eapply refines_trans; [exact R'|]. clear - R.
  generalize dependent (accept b u); intros; pointwise.
Qed.

Lemma with_level last u v v' : ordered last (u, v) -> level_valid last v' ->
  refines last (level_image v') (level_image v) ->
  ordered last (u, v') /\ refines last (column_image (u, v')) (column_image (u, v)).
Proof. open_column; intros (? & ? & ?) ? ?; splits; auto; pointwise. Qed.

Lemma pull_up_ok last u v : ordered last (u, v) -> sent (u, v) -> b_front u = [] ->
  beyond (floor v) (stored next (below v)) -> ends (pull_up sub z lz (u, v)) (fun t =>
    ordered last t /\ refines last (column_image t) (column_image (u, v)) /\ sent t /\
    (ripe sub next sub_live v -> is_starved (fst t) = false)).
Proof.
  intros (_ & ((stop & T & Stop) & V & A & Fl) & _) [E1 E2] E3 Be; cbn [fst snd] in *.
  eapply ends_bind;
    [apply (pull_ok LS) with (2 := T); now rewrite lesser_le, at_most_refl, orb_true_r|].
  intros [[r out] bound] (T' & G & R & U & Be' & Le & Short); apply ends_now.
  rewrite le_lesser in Le; apply andb_prop in Le as [Le _]. open_column. splits; auto.
  - now open_buffer.
  - unfold LevelFacts.level_valid; splits; auto. now exists stop.
  - clear - Be Be' Le; pointwise.
  - apply (fun R => over_below LS LB lz last _ _ _ (refines_weaken _ _ _ _ R A)) in R.
    autounfold with images; cbn [fst snd]; rewrite E1, E2, E3. clear - R; pointwise.
  - intros (_ & Up & Ripe). unfold is_starved, starved; cbn [b_front b_limit].
    destruct out; auto. specialize (Short eq_refl). rewrite lesser_le in Short.
    destruct (HIGHEST <<= bound) eqn:High; auto. rewrite orb_false_r in Short.
    destruct Ripe as [?|(x & X)]; [clear Stop; order|].
    assert (N : gather (stored sub) r = []) by (apply no_cell; clear - R Up Be' Short; pointwise).
    pose proof (row_live_stored LS true r x) as C. rewrite N in C. clear - R C X; at_cell x.
Qed.

Lemma over_flush_up_ok last t0 : column_valid last t0 -> is_starved (fst t0) = true ->
  ends (over_flush_up sub next z lz last t0) (fun t => column_valid last t /\
    refines last (column_image t) (column_image t0) /\ is_starved (fst t) = false).
Proof.
  intros V0 N; unfold over_flush_up.
  set (P := fun t => ordered last t /\ refines last (column_image t) (column_image t0) /\ sent t).
  apply ends_bind with P; [|intros [u v] (V & R & Sent);
    apply ends_bind with (fun t => P t /\ is_starved (fst t) = false)]; subst P; cbn beta.
  - destruct (send_on_ok _ _ V0) as ([V _] & R & Sent). apply andb_prop in N as [N%null_nil _].
    assert (F : b_front (fst (send_on sub next lz last t0)) = []) by now destruct t0.
    destruct (send_on _ _ _ _ _) as [u v]; cbn [fst snd] in *.
    destruct (floor v <<= _) eqn:E; [now apply ends_now|].
    rewrite le_greater in E; apply orb_false_elim in E as [E _].
    eapply ends_weaken; [apply (pull_up_ok last u v); auto; intros x; now apply V|].
    intros t (? & ? & ? & _); eauto using refines_trans.
  - cbn [fst snd]. destruct (is_starved u) eqn:E; [|now apply ends_now].
    apply andb_prop in E as [E%null_nil _].
    eapply ends_bind; [apply (refill_ok LS LB), V|]. intros v' (V' & R' & Ripe).
    destruct (with_level _ _ _ _ V V' R') as [V2 R2].
    eapply ends_weaken; [apply (pull_up_ok last u v'); auto; apply Ripe|].
    intros t (? & ? & ? & ?); splits; eauto using refines_trans.
  - clear u v V R Sent. intros [u v] ((V & R & _) & Fed).
    eapply ends_bind; [apply (keep_occupied_ok LS LB), V|]. intros v' (V' & R' & O).
    destruct (with_level _ _ _ _ V V' R') as [V2 R2]. apply ends_now.
    unfold column_valid; splits; eauto using refines_trans.
Qed.

Lemma over_empty last u t : buffer_valid u -> next_valid last t -> stored next t = [] ->
  column_valid last (u, bare lz HIGHEST t).
Proof.
  intros U V E. open_column; splits; auto;
    [apply (bare_valid LS LB lz); auto|cbn|unfold LevelFacts.occupied; cbn];
    now rewrite E.
Qed.

Lemma column_laws : laws (over sub next z lz) (fun t => cov (column_image t)) column_valid.
Proof.
  assert (Empty : forall last, column_valid last (empty_column next lz)).
  { intros last; destruct (empty_ok LB last) as (? & ? & _); now apply over_empty;
      [apply empty_valid|..]. }
  destruct (empty_ok LB true) as (_ & E1 & E2).
  split; change (image_of (over sub next z lz) _) with column_image;
    unfold flush_up;
      cbn [over stored pending front limit empty initialize insert resolve feed take drain].
  - intros [u v]. pose proof (live_stored LB (below v));
      pose proof (row_live_stored LS true (subtreaps v)). pointwise.
  - intros last t (((? & ? & _) & ?%level_legal & _) & _). apply legal_app; auto with runs.
  - auto.
  - intros last _ b G. destruct (over_insert_ok last b _ G (Empty last)) as [V R]; split; auto.
    eapply refines_trans; [exact R|]. pose proof (live_stored LB (empty next)) as H.
    unfold empty_column; open_images. rewrite E1, E2 in *. clear - H; pointwise.
  - apply over_insert_ok.
  - auto using refines_refl.
  - intros last t V. destruct (starved (b_front (fst t)) _) eqn:N; [now apply over_flush_up_ok|].
    apply ends_now; auto using refines_refl.
  - intros last t V; apply V.
  - intros last bound [u v] ((U & V & Under) & O); open_column.
    splits; auto using take_front_valid; [clear; pointwise|].
    destruct U as (_ & _ & _ & _ & ?); intros ?; pointwise.
  - intros last [u v] (([G1 R1]%own_batch_ok & V & _) & _); cbn [fst snd] in *.
    destruct (level_drain_ok LS LB lz _ _ V) as [G2 R2%(over_below LS LB lz)],
      (drain_ok LB (proj1 (proj2 V))) as [G3 R3].
    destruct (compose_ok _ _ G1 G2) as [G4 R4], (compose_ok _ _ G4 G3) as [G5 R5],
      (leaving_ok last _ G5) as [G R].
    split; auto. eapply refines_trans; [exact R|]. clear - R1 R2 R3 R4 R5.
    generalize dependent (own_batch u); intros; pointwise.
Qed.
End Column.
Global Hint Unfold column_image : images.
