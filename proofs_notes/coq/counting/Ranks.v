(** Selection and cutting are exact: a bound leaves its rank, and a piece has its size or
    one more. *)
From XTreap Require Export Image.

Definition tally {A} (f : A -> bool) (l : list A) := len (filter f l).

Lemma tally_cons {A} (f : A -> bool) a l : tally f (a :: l) = Z.b2z (f a) + tally f l.
Proof. unfold tally, len; cbn [filter]; destruct (f a); cbn [length Z.b2z]; lia. Qed.
Lemma tally_union {A} (f g h : A -> bool) l :
  (forall a, In a l -> f a = true -> g a || h a = true) -> tally f l <= tally g l + tally h l.
Proof.
  induction l as [|a l IH]; intros H; [easy|]. rewrite !tally_cons.
  specialize (IH (fun b I => H b (or_intror I))). specialize (H a (or_introl eq_refl)). lia.
Qed.
Lemma tally_none {A} (f : A -> bool) l : (forall a, In a l -> f a = false) -> tally f l = 0.
Proof. induction l; intros H; [easy|]. rewrite tally_cons, IHl, H; cbn; auto with datatypes. Qed.
Lemma tally_range {A} (f : A -> bool) l : 0 <= tally f l <= len l.
Proof. unfold tally, len. rewrite (length_sides f l); lia. Qed.
Lemma tally_all {A} (l : list A) : tally (fun _ => true) l = len l.
Proof. induction l; [easy|]. rewrite tally_cons, IHl; unfold len; cbn [length Z.b2z]; lia. Qed.
Lemma tally_ascending {A} le (f : A -> bool) l : tally f (ascending le l) = tally f l.
Proof.
  assert (E : forall a m, tally f (enter le a m) = tally f (a :: m)).
  { induction m as [|b m IH]; auto; cbn [enter]. destruct (le a b); auto.
    rewrite tally_cons, IH, !tally_cons; lia. }
  induction l; auto; cbn [ascending fold_right]. rewrite E, !tally_cons. now f_equal.
Qed.
Lemma len_ascending {A} le (l : list A) : len (ascending le l) = len l.
Proof. now rewrite <- !tally_all, tally_ascending. Qed.

Section Order.
Context {A} (le : A -> A -> bool) (total : forall a b, le a b = false -> le b a = true)
  (transitive : forall a b c, le a b = true -> le b c = true -> le a c = true).

Fixpoint in_order (l : list A) :=
  match l with [] => True | a :: rest => (forall b, In b rest -> le a b = true) /\
    in_order rest end.

Lemma ascending_in_order l : in_order (ascending le l).
Proof.
  induction l as [|a l IH]; [exact I|]. cbn [ascending fold_right]; fold (ascending le l).
  induction (ascending le l) as [|b m IM]; [easy|]. destruct IH as [B M]. cbn [enter].
  destruct (le a b) eqn:E; (split; [|cbn; auto]); [intros c [<-|?]; eauto|].
  apply Forall_forall; apply Forall_forall in B. apply total in E. clear - B E.
  induction B; cbn [enter]; [|destruct (le a x)]; auto.
Qed.

Lemma rank_in_order d l : in_order l -> forall n, (n < length l)%nat ->
  tally (fun a => negb (le (nth n l d) a)) l <= Z.of_nat n < tally (fun a => le a (nth n l d)) l.
Proof.
  assert (Self : forall a, le a a = true) by (intros a; destruct (le a a) eqn:E; auto;
    now rewrite total in E).
  induction l as [|a l IH]; [easy|].
  intros [Least O] [|n] L; cbn [nth length] in *; rewrite !tally_cons.
  - rewrite Self, tally_none by now intros b ->%Least.
    pose proof (tally_range (fun b => le b a) l); lia.
  - specialize (IH O n ltac:(lia)). rewrite (Least (nth n l d)) by (apply nth_In; lia). lia.
Qed.

Lemma rank_exact d l rank : 1 <= rank <= len l -> let c :=
  nth (Z.to_nat (rank - 1)) (ascending le l) d in
  tally (fun a => negb (le c a)) l < rank <= tally (fun a => le a c) l.
Proof.
  rewrite <- (len_ascending le); intros R c. rewrite <- !(tally_ascending le _ l).
  pose proof (rank_in_order d _ (ascending_in_order l) (Z.to_nat (rank - 1))) as H.
  unfold len in R; subst c; lia.
Qed.
End Order.

Lemma one_of_a_key k r : sorted r -> tally (fun e => key e =? k) r <= 1.
Proof.
  induction r as [|e r IH]; [easy|]. intros [L S%IH]. rewrite tally_cons.
  destruct (key e =? k) eqn:E; [|cbn; lia]. rewrite tally_none; [easy|]. intros x ?%L; lia.
Qed.

Lemma select_exact rank r d : sorted r -> 1 <= rank <= len r ->
  len (low (select rank r d) r) = rank.
Proof.
  intros S [Fewer Enough]%(rank_exact at_most at_most_total at_most_trans d).
  fold (select rank r d) in *. set (c := select rank r d) in *.
  pose proof (one_of_a_key (key c) r S).
  enough (tally (fun e => e <<= c) r <=
    tally (fun e => e << c) r + tally (fun e => key e =? key c) r)
    by (change (len (low c r)) with (tally (fun e => e <<= c) r); lia).
  apply tally_union; intros e _; clear; order.
Qed.

Lemma tally_keys f b :
  tally f (keys b) = tally (fun e => f (key e)) (kills b) + tally (fun e => f (key e)) (elements b).
Proof.
  assert (M : forall r, tally f (map key r) = tally (fun e => f (key e)) r).
  { induction r; auto; cbn [map]; rewrite !tally_cons; now f_equal. }
  unfold keys; rewrite tally_ascending, M. unfold tally, len; rewrite filter_app, app_length; lia.
Qed.
Lemma size_sides k b : size b = size (keys_before k b) + size (keys_from k b).
Proof.
  unfold size, len; cbn [keys_before keys_from kills elements].
  rewrite (length_before k (kills b)), (length_before k (elements b)); lia.
Qed.
Lemma first_beyond c k l : in_order Z.leb l -> find (fun k => c <? k) l = Some k ->
  filter (fun a => a <? k) l = filter (fun a => a <=? c) l.
Proof.
  intros O F. apply filter_ext_in. pose proof (proj2 (find_some _ _ F)) as Lt; cbn in Lt.
  induction l as [|a l IH]; [easy|]. destruct O as [Least O]; cbn [find] in F.
  destruct (c <? a) eqn:E; intros x [<-|X]; auto; try injection F as ->; try apply Least in X; lia.
Qed.

Lemma piece_exact count b : good_batch b -> 1 <= count <= size b ->
  match key_after count b with
  | Some k => count <= size (keys_before k b) <= count + 1
  | None => size b <= count + 1 end.
Proof.
  intros [[K _] [E _]] C. unfold key_after, key_beyond.
  assert (Total : forall a b, (a <=? b) = false -> (b <=? a) = true) by lia.
  assert (Trans : forall a b c, (a <=? b) = true -> (b <=? c) = true -> (a <=? c) = true) by lia.
  assert (Size : size b = len (keys b)) by now rewrite <- tally_all, tally_keys, !tally_all.
  pose proof (rank_exact Z.leb Total Trans INT_MAX (map key (kills b ++ elements b)) count) as H.
  cbv zeta in H. rewrite <- (len_ascending Z.leb), <- !(tally_ascending Z.leb _ (map _ _)) in H.
  fold (keys b) in H. set (c := nth _ _ _) in *. specialize (H ltac:(lia)).
  assert (Two : tally (fun a => a =? c) (keys b) <= 2).
  { rewrite tally_keys. pose proof (one_of_a_key c _ K); pose proof (one_of_a_key c _ E); lia. }
  assert (Most : forall f, (forall a, In a (keys b) -> f a = true -> a <= c) ->
    tally f (keys b) <= count + 1).
  { intros f F. enough (tally f (keys b) <=
      tally (fun a => negb (c <=? a)) (keys b) + tally (fun a => a =? c) (keys b)) by lia.
    apply tally_union; intros a I ?%(F a I); lia. }
  destruct (find _ _) as [k|] eqn:F.
  - replace (size (keys_before k b)) with (tally (fun a => a <? k) (keys b)) by apply tally_keys.
    unfold tally; rewrite (first_beyond c k (keys b) (ascending_in_order _ Total Trans _) F).
    split; [apply H|apply Most; lia].
  - rewrite Size, <- tally_all. apply Most. intros a I%(find_none _ _ F) _; lia.
Qed.
