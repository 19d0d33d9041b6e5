(** A run is seen through one cell [x] at a time: is it there, is its key there, and is it
    *covered*, which means that its key is there with at most its priority. *)
From XTreap Require Export Order.

Definition same (x e : cell) := (key e =? key x) && (priority e =? priority x).
Definition holds (r : run) (x : cell) := existsb (same x) r.
Definition covers (r : run) (x : cell) :=
  existsb (fun e => (key e =? key x) && (priority e <=? priority x)) r.

Lemma holds_in r x : holds r x = true <-> In x r.
Proof.
  unfold holds; rewrite existsb_exists; unfold same; split.
  - intros (e & I & E). replace x with e; auto. apply at_most_antisym; order.
  - exists x; split; auto; lia.
Qed.
Lemma covers_in r x :
  covers r x = true <-> exists e, holds r e = true /\ key e = key x /\ priority e <= priority x.
Proof.
  unfold covers; rewrite existsb_exists.
  split; intros (e & I & E); exists e; (split; [now apply holds_in|lia]).
Qed.
Lemma has_key_in r x : has_key r x = true <-> exists e, holds r e = true /\ key e = key x.
Proof.
  unfold has_key; rewrite existsb_exists.
  split; intros (e & I & E); exists e; (split; [now apply holds_in|lia]).
Qed.
Lemma holds_covers r x : holds r x = true -> covers r x = true.
Proof. intros; apply covers_in; exists x; auto with zarith. Qed.
Lemma covers_key r x : covers r x = true -> has_key r x = true.
Proof. rewrite covers_in, has_key_in; intros (e & ? & ? & _); eauto. Qed.
Lemma holds_key r x : holds r x = true -> has_key r x = true.
Proof. auto using covers_key, holds_covers. Qed.
Lemma some_cell r : r <> [] -> exists x, holds r x = true.
Proof. destruct r as [|x r]; [congruence|]. exists x; apply holds_in; now left. Qed.
Lemma no_cell r : (forall x, holds r x = false) -> r = [].
Proof. destruct r as [|x r]; auto; intros H. specialize (H x); cbn in H; unfold same in H; lia. Qed.

Lemma existsb_filter {A} (p f : A -> bool) c l :
  (forall e, p e = true -> f e = c) -> existsb p (filter f l) = existsb p l && c.
Proof.
  intros H; induction l as [|e l IH]; cbn; auto. specialize (H e).
  destruct (f e); cbn; rewrite IH; destruct (p e), c; cbn; auto; lia.
Qed.
Lemma has_key_same r e x : key e = key x -> has_key r e = has_key r x.
Proof. unfold has_key; now intros ->. Qed.

Ltac filtered := apply existsb_filter; unfold same; intros;
  first [order | f_equal; apply has_key_same; lia].
Lemma holds_low l r x : holds (low l r) x = holds r x && (x <<= l). Proof. filtered. Qed.
Lemma holds_high l r x : holds (high l r) x = holds r x && (l << x). Proof. filtered. Qed.
Lemma holds_cancel k r x : holds (cancel k r) x = holds r x && negb (has_key k x).
Proof. filtered. Qed.
Lemma covers_cancel k r x : covers (cancel k r) x = covers r x && negb (has_key k x).
Proof. filtered. Qed.
Lemma holds_before k r x : holds (before k r) x = holds r x && (key x <? k). Proof. filtered. Qed.
Lemma covers_before k r x : covers (before k r) x = covers r x && (key x <? k). Proof. filtered.
Qed.
Lemma key_before k r x : has_key (before k r) x = has_key r x && (key x <? k). Proof. filtered. Qed.
Lemma holds_from k r x : holds (from k r) x = holds r x && negb (key x <? k). Proof. filtered. Qed.
Lemma covers_from k r x : covers (from k r) x = covers r x && negb (key x <? k).
Proof. filtered. Qed.
Lemma key_from k r x : has_key (from k r) x = has_key r x && negb (key x <? k).
Proof. filtered. Qed.

Lemma holds_app a b x : holds (a ++ b) x = holds a x || holds b x. Proof. apply existsb_app. Qed.
Lemma covers_app a b x : covers (a ++ b) x = covers a x || covers b x. Proof. apply existsb_app.
Qed.
Lemma key_app a b x : has_key (a ++ b) x = has_key a x || has_key b x. Proof. apply existsb_app.
Qed.
Lemma holds_nil x : holds [] x = false. Proof. auto. Qed.
Lemma covers_nil x : covers [] x = false. Proof. auto. Qed.
Lemma key_nil x : has_key [] x = false. Proof. auto. Qed.
Lemma key_stamp w r x : has_key (stamp w r) x = has_key r x.
Proof. induction r; cbn; auto; now f_equal. Qed.
Lemma length_stamp w r : length (stamp w r) = length r. Proof. apply map_length. Qed.

Lemma covers_sides l r x : covers r x = covers (low l r) x || covers (high l r) x.
Proof.
  unfold covers, low, high; induction r as [|e r IH]; cbn [filter existsb]; auto.
  rewrite IH; destruct (e <<= l); cbn [negb existsb]; lia.
Qed.
Lemma length_sides {A} (f : A -> bool) r :
  length r = (length (filter f r) + length (filter (fun e => negb (f e)) r))%nat.
Proof. induction r as [|e r]; cbn; auto; destruct (f e); cbn; lia. Qed.
Lemma length_low l r : length r = (length (low l r) + length (high l r))%nat.
Proof. apply length_sides. Qed.
Lemma length_before k r : length r = (length (before k r) + length (from k r))%nat.
Proof. apply length_sides. Qed.
Lemma length_cancel k r : (length (cancel k r) <= length r)%nat.
Proof. rewrite (length_sides (fun e => negb (has_key k e)) r). unfold cancel; lia. Qed.

Lemma merge_cases (P : run -> run -> run -> Prop) :
  (forall r, P [] r r) -> (forall l, P l [] l) ->
  (forall a l b r m, key a < key b -> P l (b :: r) m -> P (a :: l) (b :: r) (a :: m)) ->
  (forall a l b r m, key b < key a -> P (a :: l) r m -> P (a :: l) (b :: r) (b :: m)) ->
  (forall a l b r m c, key a = key b -> c = a /\ priority a <= priority b \/
     c = b /\ priority b <= priority a -> P l r m -> P (a :: l) (b :: r) (c :: m)) ->
  forall l r, P l r (merge l r).
Proof.
  intros H1 H2 H3 H4 H5; induction l as [|a l IH]; [apply H1|].
  induction r as [|b r IR]; [apply H2|]. cbn [merge].
  destruct (key a <? key b) eqn:?; [apply H3; [lia|apply IH]|].
  destruct (key b <? key a) eqn:?; [apply H4; [lia|apply IR]|].
  apply H5; [lia| |apply IH]. unfold lesser; destruct (a <<= b) eqn:?; [left|right]; split; auto;
    order.
Qed.

Lemma existsb_merge p l r :
  (forall a b, key a = key b -> priority a <= priority b -> p b = true -> p a = true) ->
  existsb p (merge l r) = existsb p l || existsb p r.
Proof.
  intros H; apply merge_cases with (P := fun l r m => existsb p m = existsb p l || existsb p r);
    clear l r; cbn [existsb]; intros; try lia.
  rewrite H2. pose proof (H a b); pose proof (H b a). destruct H1 as [[-> ?]|[-> ?]]; lia.
Qed.
Lemma covers_merge l r x : covers (merge l r) x = covers l x || covers r x.
Proof. apply existsb_merge; lia. Qed.
Lemma key_merge l r x : has_key (merge l r) x = has_key l x || has_key r x.
Proof. apply existsb_merge; lia. Qed.
Lemma holds_merge l r x : holds (merge l r) x = true -> holds l x || holds r x = true.
Proof.
  rewrite orb_true_iff, !holds_in.
  apply merge_cases with (P := fun l r m => In x m -> In x l \/ In x r); cbn;
    intuition (subst; auto).
Qed.
Lemma length_merge l r : (length (merge l r) <= length l + length r)%nat.
Proof.
  apply merge_cases with (P := fun l r m => (length m <= length l + length r)%nat); cbn; lia.
Qed.

Lemma sort_cons e r : sort (e :: r) = merge [e] (sort r). Proof. auto. Qed.
Lemma covers_sort r x : covers (sort r) x = covers r x.
Proof. induction r; auto. now rewrite sort_cons, covers_merge, IHr, <- covers_app. Qed.
Lemma key_sort r x : has_key (sort r) x = has_key r x.
Proof. induction r; auto. now rewrite sort_cons, key_merge, IHr, <- key_app. Qed.
Lemma holds_sort r x : holds (sort r) x = true -> holds r x = true.
Proof.
  induction r as [|e r]; auto. rewrite sort_cons; intros H%holds_merge.
  change (e :: r) with ([e] ++ r); rewrite holds_app; lia.
Qed.
Lemma length_sort r : (length (sort r) <= length r)%nat.
Proof. induction r as [|e r]; auto. rewrite sort_cons, length_merge; cbn; lia. Qed.
Lemma sort_nil r : sort r = [] -> r = [].
Proof.
  intros E; apply no_cell; intros x. pose proof (holds_covers r x) as H.
  rewrite <- covers_sort, E, covers_nil in H; lia.
Qed.

Global Hint Rewrite holds_low holds_high holds_cancel covers_cancel holds_before covers_before
  key_before holds_from covers_from key_from holds_app covers_app key_app holds_nil covers_nil
  key_nil key_stamp covers_merge key_merge covers_sort key_sort app_length length_stamp : runs.
