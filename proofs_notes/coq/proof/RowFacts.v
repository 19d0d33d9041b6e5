(** A row of subtreaps: Initialize, Split, distribution and drain keep Invariant 4. *)
From XTreap Require Export Image.

Lemma in_keys k b : In k (keys b) -> exists x, holds (kills b ++ elements b) x = true /\ key x = k.
Proof. intros (x & ? & ?%holds_in)%in_ascending%in_map_iff; eauto. Qed.
Lemma keys_within start stop b k : within start stop (of_batch b) -> In k (keys b) ->
  start <= k < stop.
Proof.
  intros W (x & H & <-)%in_keys. pose proof (holds_key (kills b) x).
  enough ((key x <? start) = false /\ (key x <? stop) = true) by lia. at_cell x.
Qed.
Lemma good_within b : good_batch b -> within INT_MIN (INT_MAX + 1) (of_batch b).
Proof.
  intros [[_ K] [_ E]] x; cbn [of_batch els kls cov]. intros H.
  enough (word (key x)) by (unfold word in *; lia).
  apply orb_prop in H as [[H%holds_key|H%covers_key]%orb_prop|H]; eauto using legal_key.
Qed.
Lemma greatest_key_ok b : good_batch b ->
  word (greatest_key b) /\ within INT_MIN (greatest_key b + 1) (of_batch b).
Proof.
  intros G%good_within. pose proof (fun k => keys_within _ _ _ k G) as K.
  assert (H : word (greatest_key b) /\ forall k, In k (keys b) -> k <= greatest_key b).
  { unfold greatest_key, word. induction (keys b) as [|k l IH]; cbn [fold_right]; [easy|].
    destruct IH as [? IH]; [intros; apply K; now right|]. specialize (K k (or_introl eq_refl)).
    split; [lia|]. intros c [?|?%IH]; lia. }
  split; [apply H|]. intros x X; split; [now apply G|]. cbn [of_batch els kls cov] in X.
  assert (E : has_key (kills b ++ elements b) x = true).
  { pose proof (holds_key (elements b) x); pose proof (covers_key (elements b) x).
    rewrite key_app; tautology. }
  apply has_key_in in E as (e & E%holds_in & <-).
  apply (in_map key), (in_ascending Z.leb), H in E; lia.
Qed.
Lemma key_after_inside start stop count b k : good_batch b -> within start stop (of_batch b) ->
  key_after count b = Some k -> start < k < stop.
Proof.
  intros G%good_within W [I L]%find_some.
  pose proof (keys_within _ _ _ _ W I); pose proof (keys_within _ _ _ _ G I).
  destruct (nth_in_or_default (Z.to_nat (count - 1)) (keys b) INT_MAX) as [N|N]; [|lia].
  apply (keys_within _ _ _ _ W) in N; lia.
Qed.

Section Row.
Context {S : Type}.
Definition row_live (live : S -> cell -> bool) (r : list (Z * S)) x :=
  existsb (fun s => live (snd s) x) r.
Definition row_image (sub : treap S) live r :=
  Image (gather (stored sub) r) (gather (pending sub) r) (row_live live r).

Lemma gather_app part (a b : list (Z * S)) : gather part (a ++ b) = gather part a ++ gather part b.
Proof. apply flat_map_app. Qed.
Lemma gather_cons part k (t : S) r : gather part ((k, t) :: r) = part t ++ gather part r.
Proof. auto. Qed.
Lemma gather_nil (part : S -> run) : gather part [] = []. Proof. auto. Qed.
Lemma row_live_app live a b x : row_live live (a ++ b) x = row_live live a x || row_live live b x.
Proof. apply existsb_app. Qed.
Lemma row_live_cons live k t r x : row_live live ((k, t) :: r) x = live t x || row_live live r x.
Proof. auto. Qed.
Lemma row_live_nil live x : row_live live [] x = false. Proof. auto. Qed.

(** The ranges of a row ascend from one key to another, and each holds a valid subtreap. *)
Inductive tiles (sub : treap S) live (valid : S -> Prop) : Z -> list (Z * S) -> Z -> Prop :=
| no_tile k : tiles sub live valid k [] k
| tile start middle stop t r : start < middle -> valid t ->
    within start middle (image_of sub live t) -> tiles sub live valid middle r stop ->
    tiles sub live valid start ((start, t) :: r) stop.
End Row.
Global Hint Rewrite @gather_app @gather_cons @gather_nil @row_live_app @row_live_cons @row_live_nil
  : runs.
Global Hint Unfold row_image : images.

Section Laws.
Context {S} {sub : treap S} {live valid} (L : laws sub live valid) (last : bool).
Notation tiles := (tiles sub live (valid last)).
Notation image := (image_of sub live).
Notation row_image := (row_image sub live).

Lemma tiles_app a b i j k : tiles i a j -> tiles j b k -> tiles i (a ++ b) k.
Proof. induction 1; cbn; eauto using tile. Qed.
Lemma tiles_ascend i r j : tiles i r j -> i <= j. Proof. induction 1; lia. Qed.
Lemma tiles_none i r : tiles i r i -> r = [].
Proof. inversion 1 as [|? ? ? ? ? ? ? ? T]; auto. apply tiles_ascend in T; lia. Qed.
Lemma tiles_within i r j : tiles i r j -> within i j (row_image r).
Proof. induction 1 as [|? ? ? ? ? ? _ ? ?%tiles_ascend]; pointwise. Qed.
Lemma tiles_legal i r j : tiles i r j -> legal (gather (stored sub) r).
Proof. induction 1; [apply legal_nil|apply legal_app; eauto using (stored_legal L)]. Qed.
Lemma row_live_stored r x : row_live live r x = true -> covers (gather (stored sub) r) x = true.
Proof. induction r as [|[k t] r]; [|pose proof (live_stored L t x)]; at_cell x. Qed.
Lemma one_tile i j t b : i < j -> within i j b -> valid last t /\ refines last (image t) b ->
  tiles i [(i, t)] j /\ refines last (row_image [(i, t)]) b.
Proof. intros ? ? []; split; [eauto using tile, no_tile, refines_within|pointwise]. Qed.

Lemma build_ok lifted stop more : forall start b,
  start < stop -> good_batch b -> within start stop (of_batch b) ->
  let r := build sub last lifted more start b in
  tiles start r stop /\ refines last (row_image r) (of_batch b).
Proof.
  induction more as [|more IH]; intros start b Lt G W; cbn [build];
    [|destruct (key_after _ b) as [k|] eqn:K]; try now apply one_tile, (initialize_ok L).
  destruct (key_after_inside _ _ _ _ _ G W K).
  destruct (initialize_ok L last lifted (good_before k b G)) as [V R].
  destruct (IH k (keys_from k b)) as [T R']; auto using good_from; [pointwise|]. clear IH.
  split; [apply tile with k; auto|]; pointwise.
Qed.

Lemma give_ok z b start stop t : start < stop -> good_batch b -> valid last t ->
  within start stop (stack (of_batch b) (image t)) ->
  let r := give sub z last b start t in
  tiles start r stop /\ refines last (row_image r) (stack (of_batch b) (image t)).
Proof.
  intros Lt G V W; unfold give. destruct (size b =? 0) eqn:E; [|destruct (must_split _ _ _)].
  - apply one_tile; auto. split; auto. rewrite (size_zero _ E); pointwise.
  - destruct (drain_ok L V) as [D R], (compose_ok _ _ G D) as [C R'].
    unfold split; set (whole := compose _ _) in *.
    assert (R2 : refines last (of_batch whole) (stack (of_batch b) (image t))) by pointwise.
    edestruct build_ok with (b := whole) (stop := stop); eauto using refines_within, refines_trans.
  - now apply one_tile, (insert_ok L).
Qed.

Lemma give_last_ok z greatest b start stop t : start <= greatest < stop -> good_batch b ->
  valid last t -> within start (greatest + 1) (image t) -> within start stop (of_batch b) ->
  let r := give_last sub z last greatest b start t in
  tiles start r stop /\ refines last (row_image r) (stack (of_batch b) (image t)).
Proof.
  intros Lt G V Wt W; unfold give_last.
  destruct (if crowded _ _ _ then _ else _) as [k|] eqn:K.
  2: { assert (greatest + 1 <= stop) by lia. apply give_ok; auto; [lia|]. clear Lt; pointwise. }
  destruct (crowded _ _ _); [|easy]. apply find_some in K as [I%(keys_within _ _ _ _ W) K].
  assert (Le : greatest + 1 <= k) by lia.
  destruct (give_ok z (keys_before k b) start k t) as [T1 R1];
    [lia|now apply good_before|auto|clear Lt I; pointwise|].
  edestruct build_ok with (b := keys_from k b) (start := k) (stop := stop) as [T2 R2];
    [lia|now apply good_from|clear - W; pointwise|].
  split; [exact (tiles_app _ _ _ _ _ T1 T2)|]. unfold split. clear - R1 R2 Wt Le; pointwise.
Qed.

Lemma distribute_ok z greatest stop later : greatest < stop -> forall b start t,
  tiles start ((start, t) :: later) (greatest + 1) -> good_batch b ->
    within start stop (of_batch b) ->
  let r := distribute sub z last greatest b start t later in
  tiles start r stop /\
    refines last (row_image r) (stack (of_batch b) (row_image ((start, t) :: later))).
Proof.
  intros Stop; induction later as [|[k next] later IH]; intros b start t T0 G W; cbn [distribute];
    inversion T0 as [|? middle ? ? ? Lt V Wt T]; subst; clear T0.
  - inversion T; subst. destruct (give_last_ok z greatest b start stop t) as [? R]; auto; [lia|].
    split; auto. clear - R; pointwise.
  - assert (middle = k) as -> by now inversion T.
    destruct (IH (keys_from k b) k next) as [T2 R2]; auto using good_from; [clear - W; pointwise|].
    destruct (give_ok z (keys_before k b) start k t) as [T1 R1]; auto using good_before;
      [clear - W Wt; pointwise|].
    split; [eauto using tiles_app|]. apply tiles_within in T. clear - T Wt R1 R2; pointwise.
Qed.

Lemma shrink_ok i r j : tiles i r j ->
  tiles i (shrink sub last r) j /\ refines last (row_image (shrink sub last r)) (row_image r).
Proof.
  induction 1 as [|start middle stop t r Lt V W T [T' R']]; cbn [shrink];
    auto using no_tile, refines_refl.
  destruct (resolve_ok L V) as [V1 R1].
  destruct (shrank_little _ _); (split; [eauto using tile, refines_within|clear W Lt; pointwise]).
Qed.

Lemma row_drain_ok start r stop : tiles start r stop ->
  good_batch (row_drain sub last r) /\ refines last (of_batch (row_drain sub last r)) (row_image r).
Proof.
  induction 1 as [|start middle stop t r Lt V W T [[K E] R]]; cbn [row_drain].
  - split; [split; apply good_nil|pointwise].
  - destruct (drain_ok L V) as [[K1 E1] R1]. split; [|clear W Lt; pointwise].
    apply (refines_within _ _ _ _ _ R1) in W. apply tiles_within, (refines_within _ _ _ _ _ R) in T.
    split; (split; [apply sorted_app|apply legal_app]); auto with runs; intros x y X Y;
      specialize (W x); specialize (T y); cbn [of_batch els kls cov] in W, T.
    + apply holds_key in X, Y. rewrite X, Y, orb_true_r in *; lia.
    + rewrite X, Y in *; cbn [orb] in *; lia.
Qed.
End Laws.
