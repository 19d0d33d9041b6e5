(** Every treap obeys the laws, by induction on its shape. The spine's growth ends. *)
From XTreap Require Export BaseCaseLaws ColumnLaws Statement.

Fixpoint live_of (s : shape) : state s -> cell -> bool :=
  match s with
  | Base _ => base_live
  | Bottom _ => buffer_live
  | Over _ _ sub next => fun t =>
      cov (@column_image _ _ (treap_of sub) (treap_of next) (live_of sub) (live_of next) t)
  end.
Fixpoint valid_of (s : shape) : bool -> state s -> Prop :=
  match s with
  | Base _ => base_valid
  | Bottom _ => bottom_valid
  | Over _ _ sub next => @column_valid _ _ (treap_of sub) (treap_of next)
                           (live_of sub) (live_of next) (valid_of sub) (valid_of next)
  end.
Theorem treap_laws s : laws (treap_of s) (live_of s) (valid_of s).
Proof. induction s; [apply base_laws|apply bottom_laws|now apply column_laws]. Qed.

Notation image_at s := (image_of (treap_of s) (live_of s)).

Lemma first_level z lz sub z' u : bottom_valid true u ->
  let t := settle (treap_of sub) (bottom z') z lz true (u, bare lz HIGHEST empty_buffer) in
  let s := Over z lz sub (Bottom z') in
  valid_of s true t /\ refines true (image_at s t) (buffer_image u) /\
  (b_rear u <> [] -> (passing (below (snd t)) < passing u)%nat).
Proof.
  intros [U K] t s. specialize (K eq_refl).
  destruct (settle_ok (treap_laws sub) (bottom_laws z') z lz true (u,
    bare lz HIGHEST empty_buffer)) as [V R].
  { apply (over_empty (treap_laws sub) (bottom_laws z') z); auto. split; auto using empty_valid. }
  fold t in V, R. assert (R' : refines true (image_at s t) (buffer_image u)).
  { eapply refines_trans; [exact R|].
    clear; open_images; cbn [stored pending bottom b_front b_rear b_kills]. pointwise. }
  splits; auto. clear R; clearbody t. destruct t as [u' v], V as [_ O], R' as [[Size _] R].
  intros N.
  assert (E : pending (treap_of s) (u', v) = []).
  { apply no_cell; intros x. destruct (R x) as (_ & _ & H & _).
    cbn [kls image_of buffer_image] in H.
    rewrite K, key_nil in H. apply not_true_is_false; now intros ?%holds_key%H. }
  apply app_eq_nil in E as [_ [E _]%app_eq_nil].
  unfold occupied, level_count, row_count, len, passing in *.
  cbn in Size, O, E |- *. fold treap_of in *. rewrite E in O. rewrite app_length in Size.
  rewrite (app_length (gather _ _)) in Size.
  destruct (b_front (below v) ++ _) eqn:Below.
  - rewrite app_length; destruct (b_rear u); [easy|cbn; lia].
  - specialize (O ltac:(easy)). cbn [length] in *; lia.
Qed.

Lemma other_below {S B B'} (sub : treap S) (next : treap B) (next' : treap B')
    sub_live live live' sub_valid valid (valid' : bool -> B' -> Prop) u v t :
  @column_valid _ _ sub next sub_live live sub_valid valid true (u, v) -> valid' true t ->
  refines true (image_of next' live' t) (image_of next live (below v)) ->
  let v' := Level (subtreaps v) (subs_last v) (greatest v) (floor v) (capacity v) t in
  @column_valid _ _ sub next' sub_live live' sub_valid valid' true (u, v') /\
  refines true (@column_image _ _ sub next' sub_live live' (u, v'))
               (@column_image _ _ sub next sub_live live (u, v)).
Proof.
  intros ((U & (T & _ & A & F) & Under) & O) V R v'; subst v'; cbn [fst snd] in *.
  assert (N : stored next (below v) = [] -> stored next' t = []).
  { intros E; destruct R as [[R _] _]; cbn in R; rewrite E in R.
    destruct (stored _ t); [auto|cbn in R; lia]. }
  unfold column_valid, ordered, level_valid; splits; auto.
  - intros ?%A%null_nil; apply null_nil; auto.
  - intros x Floor X. now apply F, R.
  - clear - Under R; pointwise.
  - intros ?; apply O; auto.
  - clear - R; pointwise.
Qed.

Section Spine.
Context {g : geometry} (Legal : legal_geometry g).

Lemma extend_ok h : forall i t, valid_of (spine_shape g h i) true t ->
  valid_of (spine_shape g (S h) i) true (extend g h i t) /\
  refines true (image_at (spine_shape g (S h) i) (extend g h i t)) (image_at (spine_shape g h i) t)
    /\
  (b_rear (last_buffer g h i t) <> [] ->
   (passing (last_buffer g (S h) i (extend g h i t)) < passing (last_buffer g h i t))%nat).
Proof.
  induction h as [|h IH]; intros i t V; [exact (first_level _ _ _ _ t V)|].
  destruct t as [u v], (IH (S i) (below v)) as (V' & R & Less); [apply V|].
  destruct (other_below _ _ _ _ _ _ _ _ _ u v _ V V' R) as [V2 R2]. exact (conj V2 (conj R2 Less)).
Qed.

Definition spine_valid (p : spine g) := valid_of _ true (top p).
Definition spine_image (p : spine g) := image_at _ (top p).
Definition spine_for (target : image) (p : spine g) :=
  spine_valid p /\ refines true (spine_image p) target.

Lemma grow_ok target p : spine_for target p -> ends (grow g p) (spine_for target).
Proof.
  intros V. eapply ends_loop with
    (I := fun n p => passing (last_buffer g (height p) 0 (top p)) = n /\ spine_for target p);
    [|apply Nat.lt_succ_diag_r|auto].
  clear p V; intros n p (<- & V & R); apply ends_now. destruct (rear_overflows _ _) eqn:E; [|easy].
  destruct (extend_ok _ _ _ V) as (V' & R' & Less). eexists; split; [apply Less|].
  - intros N; rewrite N in E. pose proof (proj2 Legal (height p)) as H.
    unfold legal_storey, legal_buffer, rear_overflows in *; unfold len in E; cbn in E; lia.
  - split; [reflexivity|split; [exact V'|exact (refines_trans _ _ _ _ R' R)]].
Qed.

Lemma spine_insert_ok b p : good_batch b -> spine_valid p ->
  ends (spine_insert g b p) (spine_for (stack (of_batch b) (spine_image p))).
Proof. intros G V; apply grow_ok, (insert_ok (treap_laws _) G V). Qed.

Lemma tidy_ok target p : spine_for target p -> ends (tidy g p) (spine_for target).
Proof.
  intros [V R]; unfold tidy. destruct (too_many_kills _ _ _); [apply grow_ok|now apply ends_now].
  destruct (drain_ok (treap_laws _) V) as [G R1],
    (bottom_accept_ok true _ _ G empty_valid) as [V2 R2].
  split; [exact V2|].
  apply refines_trans with (2 := R), refines_trans with (2 := R1), refines_trans with (1 := R2).
  clear; pointwise.
Qed.

Lemma spine_take_ok count p : spine_valid p ->
  ends (spine_take g count p) (fun '(p', taken, bound) =>
  spine_valid p' /\ refines true (beside (of_run taken) (spine_image p')) (spine_image p) /\
  up_to bound taken /\ beyond bound (els (spine_image p')) /\ starved taken bound = false).
Proof.
  intros V. pose proof (treap_laws (spine_shape g (height p) 0)) as L.
  eapply ends_bind; [apply (flush_up_ok L V)|]. intros t (V1 & R1 & Fed). unfold whole.
  pose proof (front_ok L V1) as U. set (O := treap_of _) in *.
  pose proof (bound_in count (front O t) (limit O t)) as In. set (bound := bound_for _ _ _) in *.
  destruct (take_ok L bound V1) as (V2 & R2 & Be). specialize (Be (chosen_up_to _ _ _ U In)).
  eapply ends_bind; [eapply grow_ok; split; [exact V2|apply refines_refl]|].
  intros p' [V3 R3]; apply ends_now.
  change (refines true (spine_image p') (image_of O (live_of _) (take O bound t))) in R3.
  splits; auto.
  - apply refines_trans with (2 := R1). clear - R2 R3; pointwise.
  - clear; pointwise.
  - clear - R3 Be; pointwise.
  - destruct In as [?| ->]; [apply chosen_feeds; auto|now rewrite low_all].
Qed.
End Spine.
