(** The head over the spine: a dictionary that finds its least element. *)
From XTreap Require Export SpineFacts.

Definition is_least (covered : cell -> bool) (answer : option cell) :=
  match answer with
  | Some m => covered m = true /\ forall x, covered x = true -> (m <<= x) = true
  | None => forall x, covered x = false
  end.
Lemma least_is_least r : is_least (covers r) (least r).
Proof.
  pose proof (least_spec r) as H. destruct (least r); [|now subst]. destruct H as [I L].
  split; [now apply holds_covers, holds_in|]. intros x (e & ?%holds_in%L & ?)%covers_in; order.
Qed.
Lemma one_least c d a b : (forall x, c x = d x) -> is_least c a -> is_least d b -> a = b.
Proof.
  intros E; destruct a as [a|], b as [b|]; cbn; auto.
  - intros [] []; f_equal; apply at_most_antisym;
      [apply H0; now rewrite E|apply H2; now rewrite <- E].
  - intros [] ?; congruence.
  - intros H [H' _]; now rewrite <- E, H in H'.
Qed.
Lemma existsb_ascending p (r : run) : existsb p (ascending at_most r) = existsb p r.
Proof. apply eq_true_iff_eq; rewrite !existsb_exists; now setoid_rewrite in_ascending. Qed.

Section Engine.
Context {g : geometry} (Legal : legal_geometry g).
Implicit Type e : engine g.

Definition covered e := cov (stack (log_image (head e)) (spine_image (body e))).
Definition engine_valid e := log_ok (head e) /\ spine_valid (body e) /\
  forall limit, head_limit e = Some limit -> beyond limit (els (spine_image (body e))).
Definition keeps e e' := engine_valid e' /\ forall x, covered e' x = covered e x.
Ltac open_engine := unfold keeps, engine_valid, covered; cbn [head head_limit body add kill].

Lemma keeps_refl e : engine_valid e -> keeps e e. Proof. now split. Qed.
Lemma keeps_trans a b c : keeps a b -> keeps b c -> keeps a c.
Proof. intros [_ A] [? B]; split; auto. intros; now rewrite B. Qed.

Lemma spill_ok e : engine_valid e -> ends (spill g e) (fun e' => keeps e e' /\ head e' = Log [] []).
Proof.
  intros (L & V & _); unfold spill. destruct (plain_log [] legal_nil) as [L0 S0], (_ && _) eqn:N.
  - apply ends_now; open_engine; splits; try easy. now destruct (head e) as [[] []].
  - destruct (resolved_ok [] _ L legal_nil) as [G R].
    eapply ends_bind; [apply (spine_insert_ok Legal _ _ G V)|]. intros p1 P1.
    eapply ends_bind; [apply (tidy_ok Legal _ _ P1)|]. intros p [V' R']; apply ends_now.
    open_engine; splits; try easy. unfold log_image at 1; rewrite S0. clear - R R'; pointwise.
Qed.
Lemma spill_if_ok needed e : engine_valid e -> ends (spill_if g needed e) (keeps e).
Proof.
  intros V; destruct needed; [|now apply ends_now].
  eapply ends_weaken; [now apply spill_ok|now intros ? []].
Qed.

Lemma load_ok e : engine_valid e -> ends (load_head g e) (fun e' => keeps e e' /\
  (head_least g e' = None -> (HIGHEST <<= or_else (head_limit e') LOWEST) = true)).
Proof.
  intros V0. eapply ends_bind; [now apply spill_ok|]. intros e1 [K E].
  pose proof K as [(_ & V & _) _].
  eapply ends_bind; [apply (spine_take_ok Legal _ _ V)|].
  intros [[p taken] bound] (V' & R & U & Be & Fed).
  apply ends_now. set (r := ascending at_most taken).
  assert (Same : forall x, holds r x = holds taken x /\ covers r x = covers taken x)
    by (split; apply existsb_ascending).
  clearbody r. destruct (plain_log r) as [L S].
  { apply (legal_part _ (els (spine_image (body e1)))); [apply (stored_legal (treap_laws _) V)|].
    clear - Same R; pointwise. }
  split.
  - apply (keeps_trans _ _ _ K). open_engine; splits; auto; [now intros ? [= <-]|].
    unfold log_image; rewrite S, E; cbn [survivors unreached entries]. clear - Same R; pointwise.
  - unfold head_least; cbn [head_limit head or_else].
    rewrite S, low_all by (clear - Same U; pointwise).
    destruct r; [intros _|easy]. rewrite (no_cell taken) in Fed by (clear - Same; pointwise).
    now apply negb_false_iff in Fed.
Qed.

Lemma covered_by e x : engine_valid e -> covered e x = true -> exists c,
  key c = key x /\ (c <<= x) = true /\ word (key c) /\ word (priority c) /\
  (holds (survivors (head e)) c = true \/ holds (els (spine_image (body e))) c = true).
Proof.
  intros ([L _] & V & _) [H|[_ H%(live_stored (treap_laws _))]%andb_prop]%orb_prop;
    apply covers_in in H as (c & H & K & P); exists c; (split; [auto|split; [order|]]).
  - destruct (L c); auto. now apply survivors_part.
  - destruct (stored_legal (treap_laws _) V c H); auto.
Qed.

Lemma head_least_ok e : engine_valid e ->
  (head_least g e = None -> (HIGHEST <<= or_else (head_limit e) LOWEST) = true) ->
  is_least (covered e) (head_least g e).
Proof.
  intros V; pose proof V as (_ & _ & Be). unfold head_least.
  destruct (head_limit e) as [limit|]; [|intros H; now discriminate H]. specialize (Be _ eq_refl).
  pose proof (least_spec (low limit (survivors (head e)))) as H.
  destruct (least _) as [m|]; cbn [or_else].
  - destruct H as [[I Lm]%filter_In L]; intros _. split.
    + apply orb_true_intro; left. now apply holds_covers, holds_in.
    + intros x (c & _ & Le & _ & _ & C)%covered_by; auto. apply at_most_trans with c; auto.
      destruct (c <<= limit) eqn:E; [|clear - E Lm; order].
      destruct C as [C%holds_in|C%Be]; [now apply L, filter_In|congruence].
  - intros High x. specialize (High eq_refl). apply not_true_is_false.
    intros (c & _ & _ & K & P & C)%covered_by; auto.
    assert (E : (c <<= limit) = true) by (clear - K P High; order).
    destruct C as [C|C%Be]; [|congruence]. pose proof (holds_low limit (survivors (head e)) c) as F.
    now rewrite H, C, E in F.
Qed.

Lemma engine_least_ok e : engine_valid e ->
  ends (engine_least g e) (fun '(e', answer) => keeps e e' /\ is_least (covered e') answer).
Proof.
  intros V. eapply ends_bind; [now apply spill_if_ok|]. intros e1 K.
  pose proof (head_least_ok e1 (proj1 K)) as H.
  destruct (head_least g e1); [|destruct (HIGHEST <<= _)].
  1, 2: apply ends_now; split; auto; now apply H.
  eapply ends_bind; [apply load_ok, K|]. intros e2 [K2 ?]; apply ends_now.
  split; [eauto using keeps_trans|apply head_least_ok; auto; apply K2].
Qed.

Lemma legal_one k p : word k -> word p -> legal [(p, k)].
Proof. now intros ? ? x [<-|[]]%holds_in. Qed.

Lemma add_ok k p e : word k -> word p -> engine_valid e ->
  engine_valid (add g k p e) /\ forall x, covered (add g k p e) x =
    covers [(p, k)] x || covered e x.
Proof.
  intros K P (L & V & Be). destruct (add_elements_ok _ _ L (legal_one _ _ K P)) as [L' S].
  open_engine; splits; auto. unfold log_image; rewrite S; cbn [add_elements stamps].
  clear; pointwise.
Qed.
Lemma kill_ok k e : word k -> engine_valid e ->
  engine_valid (kill g k e) /\ forall x, covered (kill g k e) x = negb (k =? key x) && covered e x.
Proof.
  intros K (L & V & Be).
  destruct (add_kills_ok _ _ L (legal_one _ EVERYWHERE K ltac:(easy))) as [L' S].
  open_engine; splits; auto. unfold log_image; rewrite S; cbn [add_kills stamps]. clear.
  intros x; assert (has_key [(EVERYWHERE, k)] x = (k =? key x)) by apply orb_false_r. at_cell x.
Qed.
End Engine.
