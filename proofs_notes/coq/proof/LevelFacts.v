(** A level's steps keep what it stands for, its floor, and Invariants 4 and 5. *)
From XTreap Require Export PullFacts.

Section Definitions.
Context {S B} (sub : treap S) (next : treap B) (sub_live : S -> cell -> bool)
  (next_live : B -> cell -> bool) (sub_valid : bool -> S -> Prop) (next_valid : bool -> B -> Prop).

Definition level_image (v : level S B) :=
  stack (row_image sub sub_live (subtreaps v)) (image_of next next_live (below v)).
Definition tiled (v : level S B) :=
  exists stop, tiles sub sub_live (sub_valid (subs_last v)) INT_MIN (subtreaps v) stop /\
               (stop = INT_MIN \/ stop = greatest v + 1) /\ word (greatest v).
Definition level_valid (last : bool) (v : level S B) :=
  tiled v /\ next_valid last (below v) /\
  (subs_last v = true -> last && null (stored next (below v)) = true) /\
  forall x, (floor v <<= LOWEST) = false ->
            holds (stored next (below v)) x = true -> (x <<= floor v) = false.
Definition occupied (v : level S B) := stored next (below v) <> [] -> level_count sub v > 0.
(** After a refill, a pull finds an element or shows that there is none. *)
Definition ripe (v : level S B) :=
  beyond (floor v) (stored next (below v)) /\ up_to (floor v) (gather (stored sub) (subtreaps v)) /\
  ((HIGHEST <<= floor v) = true \/ exists x, row_live sub_live (subtreaps v) x = true).
End Definitions.
Global Hint Unfold level_image bare with_subtreaps : images.

Lemma staying_stays b : (size b =? 0) = false ->
  exists x, holds (kills b ++ elements b) x = true /\ key x = staying b.
Proof.
  intros N; apply in_keys. unfold staying.
  destruct (key_after _ b) eqn:K; [now apply find_some in K|].
  destruct (keys b) eqn:E; [|now left]. destruct b as [[|e ?] [|e' ?]]; [easy|exfalso..];
    eapply in_nil; rewrite <- E; apply in_ascending; now left.
Qed.

Section Level.
Context {S B} {sub : treap S} {next : treap B} {sub_live next_live sub_valid next_valid}
  (LS : laws sub sub_live sub_valid) (LB : laws next next_live next_valid) (z :
    level_sizes) (last : bool).
Notation image := (level_image sub next sub_live next_live).
Notation valid := (level_valid sub next sub_live sub_valid next_valid last).
Notation occupied := (occupied sub next).
Notation row_image := (row_image sub sub_live).
Notation alone t := (last && null (stored next t)).

(** Subtreaps may forget kills when nothing is below them. *)
Lemma over_below a b t : refines (alone t) a b ->
  refines last (stack a (image_of next next_live t)) (stack b (image_of next next_live t)).
Proof.
  destruct (null _) eqn:N; intros R; [|pointwise]. apply null_nil in N.
  pose proof (live_stored LB t) as H. rewrite N in H. pointwise.
Qed.

Lemma row_counts r x : row_live sub_live r x || has_key (gather (pending sub) r) x = true ->
  row_count sub r > 0.
Proof.
  unfold row_count, len. intros [H%(row_live_stored LS true)|H]%orb_prop; revert H;
    [destruct (gather (stored sub) r)|destruct (gather (pending sub) r)]; try discriminate;
      cbn [length]; lia.
Qed.

Lemma level_drain_ok v : valid v -> good_batch (level_drain sub v) /\
  refines (alone (below v)) (of_batch (level_drain sub v)) (row_image (subtreaps v)).
Proof.
  intros ((stop & [G R]%(row_drain_ok LS) & _) & _ & A & _). eauto using refines_weaken.
Qed.

Lemma bare_valid floor t : next_valid last t ->
  (forall x, (floor <<= LOWEST) = false -> holds (stored next t) x = true ->
    (x <<= floor) = false) ->
  valid (bare z floor t).
Proof. intros; unfold level_valid; splits; auto; try easy.
exists INT_MIN; splits; [apply no_tile|now left|easy]. Qed.

Lemma flush_down_ok v : valid v ->
  valid (flush_down sub next z last v) /\
    refines last (image (flush_down sub next z last v)) (image v).
Proof.
  intros V. destruct (level_drain_ok v V) as [G R%over_below], V as (_ & V & _ & F).
  destruct (insert_ok LB G V) as [V' R']. unfold flush_down.
  split; [apply bare_valid; auto|pointwise].
  clear R. destruct (null _) eqn:N; [|now intros]. apply null_nil in N.
  unfold of_batch in R'; rewrite N in R'. pointwise.
Qed.

(** A step that changes the subtreaps alone, so that they stand for [target]. *)
Definition becomes (v v' : level S B) (target : Image.image) :=
  valid v' /\ below v' = below v /\ refines (alone (below v)) (row_image (subtreaps v')) target.

Lemma spread_ok lifted b v : good_batch b -> valid v -> let v' :=
  spread sub next z last lifted b v in
  becomes v v' (of_batch b) /\ subtreaps v' <> [].
Proof.
  intros G (_ & V & _ & F). destruct (greatest_key_ok b G) as [Word W].
  unfold becomes, spread, level_valid, tiled; cbn [subtreaps subs_last greatest floor below].
  edestruct (build_ok LS) with (b := b) as [T R]; [|exact G|exact W|]; [unfold word in *; lia|].
  splits; eauto. intros E; rewrite E in T. inversion T; unfold word in *; lia.
Qed.

Lemma deliver_ok b v : good_batch b -> valid v -> subtreaps v <> [] ->
  becomes v (deliver sub z b v) (stack (of_batch b) (row_image (subtreaps v))).
Proof.
  intros G ((stop & T & [->| ->] & Word) & V & A & F) N; [now apply tiles_none in T|].
  destruct (greatest_key_ok b G) as [Word' W]. unfold deliver.
  destruct (subtreaps v) as [|[start t] later]; [easy|].
  assert (start = INT_MIN) as -> by now inversion T.
  set (most := Z.max _ _). assert (Le : greatest_key b + 1 <= most + 1) by lia.
  assert (Lt : greatest v < most + 1) by lia.
  destruct (distribute_ok LS _ z _ _ _ Lt b _ _ T G) as [T' R]; [clear - W Le; pointwise|].
  unfold becomes, level_valid; splits; eauto using refines_weaken.
  exists (most + 1); splits; auto. cbn [hd greatest]; unfold word in *; lia.
Qed.

Lemma place_becomes b v : good_batch b -> valid v ->
  becomes v (place sub next z last b v) (stack (of_batch b) (row_image (subtreaps v))).
Proof.
  intros G V; unfold place. destruct (level_drain_ok v V) as [D R], (null (subtreaps v) || _) eqn:E;
    [clear E; destruct (_ <? _)|apply deliver_ok; auto; intros N; now rewrite N in E].
  - destruct (compose_ok _ _ G D) as [C R'], (spread_ok false _ v C V) as [(V' & ? & R2) _].
    unfold becomes; splits; auto. clear - R R' R2; pointwise.
  - destruct (spread_ok false _ v D V) as [(V1 & Same & R1) N],
      (deliver_ok b _ G V1 N) as (V2 & ? & R2).
    rewrite Same in *. unfold becomes; splits; auto. clear - R R1 R2; pointwise.
Qed.

(** An insert leaves a cell in the subtreaps, unless nothing is below them. *)
Definition inserted (b : batch) (v v' : level S B) :=
  valid v' /\ refines last (image v') (stack (of_batch b) (image v)) /\ occupied v'.

Lemma place_ok b v x : good_batch b -> holds (kills b ++ elements b) x = true -> valid v ->
  inserted b v (place sub next z last b v).
Proof.
  intros G X V. destruct (place_becomes b v G V) as (V' & Same & R).
  unfold inserted; splits; auto.
  - apply over_below in R. unfold level_image; rewrite Same. clear - R; pointwise.
  - intros N. rewrite Same in N. apply (row_counts _ x).
    destruct (null (stored next _)) eqn:E; [now apply null_nil in E|].
    pose proof (holds_key (kills b) x); pose proof (holds_covers (elements b) x).
    clear E; at_cell x.
Qed.

Lemma inserted_after b v0 v v' : refines last (image v) (image v0) -> inserted b v v' ->
  inserted b v0 v'.
Proof.
  unfold inserted; generalize (image v0), (image v), (image v'). intros ? ? ? ? (? & ? & ?).
  splits; auto; pointwise.
Qed.

Lemma overflow_ok b v : good_batch b -> (size b =? 0) = false -> valid v ->
  inserted b v (overflow sub next z last b v).
Proof.
  intros G (x & X & K)%staying_stays [V1 R1]%flush_down_ok. apply (inserted_after _ _ _ _ R1).
  unfold overflow. destruct (_ <? size b); [|now apply place_ok with x].
  destruct (insert_ok LB (good_before (staying b) b G) (proj1 (proj2 V1))) as [V2 R2].
  edestruct (place_ok (keys_from (staying b) b)) with (x := x) as (V3 & R3 & O);
    [now apply good_from| |apply (bare_valid LOWEST _ V2); now intros|].
  - assert (E : (key x <? staying b) = false) by lia. clear - X E; at_cell x.
  - unfold inserted; splits; auto. eapply refines_trans; [exact R3|].
    clear - R2; unfold flush_down in *; pointwise.
Qed.

Lemma level_insert_ok b v : good_batch b -> (size b =? 0) = false -> valid v ->
  inserted b v (level_insert sub next z last b v).
Proof.
  intros G N V. destruct (staying_stays b N) as (x & X & _). unfold level_insert.
  destruct (capacity v <? _); [|now apply place_ok with x].
  destruct V as ((stop & [T R]%(shrink_ok LS) & Stop) & V & A & F). set (v' := with_subtreaps _ v).
  assert (V' : valid v') by (unfold level_valid; splits; auto; now exists stop).
  apply inserted_after with v'; [exact (over_below _ _ _ (refines_weaken _ _ _ _ R A))|].
  destruct (has_spare _ _ _); [now apply place_ok with x|now apply overflow_ok].
Qed.

Lemma refill_ok v : valid v -> ends (refill sub next z last v) (fun v' =>
  valid v' /\ refines last (image v') (image v) /\ ripe sub next sub_live v').
Proof.
  intros [(_ & V1 & _) R1]%flush_down_ok. eapply ends_bind; [apply (flush_up_ok LB V1)|].
  intros t (V2 & R2 & Fed); apply ends_now.
  assert (R : refines last (image_of next next_live t) (image v)).
  { eapply refines_trans; [exact R2|]. eapply refines_trans; [|exact R1]. clear; unfold flush_down.
    split; [sizes|intro x; at_cell x]. }
  clear R1 R2 V1. pose proof (front_ok LB V2) as U.
  destruct (take_ok LB (limit next t) V2) as (V3 & R3 & Be).
  rewrite low_all in R3 by exact U. specialize (Be (at_most_refl _)).
  edestruct (spread_ok true (Batch [] (sort (front next t)))
    (Level [] false INT_MIN (limit next t) (refilled_capacity z (len (front next t)))
      (take next (limit next t) t)))
    as [(V4 & _ & R4) _].
  { split; [apply good_nil|].
    apply good_sort, (legal_part _ _ (stored_legal LB V2)), (front_stored LB _ _ V2). }
  { apply (bare_valid _ _ V3); auto. }
  unfold ripe, level_image. set (v' := spread _ _ _ _ _ _ _) in *.
  change (below v') with (take next (limit next t) t). change (floor v') with (limit next t).
  clearbody v'; cbn [below] in R4. splits; auto.
  - eapply refines_trans; [|exact R]. clear - R3 R4; pointwise.
  - clear - R4 U; pointwise.
  - unfold starved in Fed. destruct (front next t) as [|x f] eqn:F; [left; cbn [null] in Fed; lia|].
    right; exists x.
    assert (X : covers (x :: f) x = true) by (apply holds_covers, holds_in; now left).
    clear - R4 X; at_cell x.
Qed.

Lemma keep_occupied_ok v : valid v -> ends (keep_occupied sub next z last v) (fun v' =>
  valid v' /\ refines last (image v') (image v) /\ occupied v').
Proof.
  intros V; unfold keep_occupied. destruct (_ && _) eqn:E.
  - eapply ends_weaken; [apply (refill_ok v V)|].
    intros v' (V' & R & Be & _ & [H|(x & X)]); splits; auto.
    + intros []. eapply none_beyond; eauto. eapply (stored_legal LB), V'.
    + intros _; apply (row_counts _ x). now rewrite X.
  - apply ends_now; splits; auto using refines_refl. intros N.
    destruct (stored next (below v)); [easy|].
    unfold level_count, row_count, len in *; cbn [null] in E; lia.
Qed.
End Level.
