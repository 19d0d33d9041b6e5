(** A log stands for its survivors over its kills. *)
From XTreap Require Export Image.

Definition log_ok (l : log) :=
  legal (entries l) /\ (forall x, has_key (stamps l) x = true -> word (key x)) /\
  forall c, In c (stamps l) -> - priority c <= len (entries l).
Definition log_image (l : log) := Image (entries l) (stamps l) (covers (survivors l)).
Global Hint Unfold log_image : images.

Lemma unreached_app s a :
  forall i b, unreached s i (a ++ b) = unreached s i a ++ unreached s (i + len a) b.
Proof.
  induction a as [|e a IH]; intros; cbn [unreached app]; [|rewrite IH, app_assoc];
    f_equal; f_equal; unfold len; cbn [length]; lia.
Qed.
Lemma unreached_all s r : forall i, (forall c, In c s -> - priority c <= i) -> unreached s i r = r.
Proof.
  induction r as [|e r IH]; intros i H; cbn; auto. rewrite IH by (intros c ?%H; lia).
  destruct (existsb _ s) eqn:E; auto. apply existsb_exists in E as (c & ?%H & ?); lia.
Qed.
Lemma unreached_kills s keys n r : forall i, i + len r <= n ->
  unreached (s ++ stamp (- n) keys) i r = cancel keys (unreached s i r).
Proof.
  unfold len; induction r as [|e r IH]; intros i H; cbn [unreached length] in *; auto.
  unfold cancel in *; rewrite filter_app, IH, existsb_app by lia. f_equal.
  destruct (existsb _ s); cbn; auto. replace (existsb _ _) with (has_key keys e).
  - now destruct (has_key keys e).
  - clear IH; induction keys; cbn; auto. f_equal; auto. unfold key; lia.
Qed.
Lemma survivors_part l : (length (survivors l) <= length (entries l))%nat /\
  forall x, (holds (survivors l) x = true -> holds (entries l) x = true) /\
            (covers (survivors l) x = true -> covers (entries l) x = true).
Proof.
  unfold survivors; generalize 0. induction (entries l) as [|e r IH]; intros i; [cbn; auto|].
  specialize (IH (i + 1)); cbn [unreached]. change (e :: r) with ([e] ++ r).
  destruct (existsb _ _); (split; [sizes|pointwise]).
Qed.

Lemma fresh_log s r : (forall x, has_key s x = true -> word (key x)) -> legal r ->
  (forall c, In c s -> priority c = 0) -> log_ok (Log s r) /\ survivors (Log s r) = r.
Proof.
  intros K L H; split; [split; [|split]; auto|apply unreached_all]; cbn; intros c ->%H; unfold len;
    lia.
Qed.
Lemma plain_log r : legal r -> log_ok (Log [] r) /\ survivors (Log [] r) = r.
Proof. intros; now apply fresh_log. Qed.

Lemma add_elements_ok r l : log_ok l -> legal r ->
  log_ok (add_elements r l) /\ survivors (add_elements r l) = survivors l ++ r.
Proof.
  intros (L & K & R) ?; split.
  - split; [|split]; cbn; auto with runs. intros c ?%R; unfold len in *; rewrite app_length; lia.
  - unfold survivors; cbn. rewrite unreached_app; f_equal. now apply unreached_all.
Qed.
Lemma add_kills_ok keys l : log_ok l -> legal keys ->
  log_ok (add_kills keys l) /\ survivors (add_kills keys l) = cancel keys (survivors l).
Proof.
  intros (L & K & R) ?; split; [|apply unreached_kills; cbn; lia].
  split; [|split]; cbn [add_kills stamps entries]; auto.
  - intros x; autorewrite with runs; intros [?|?]%orb_prop; eauto using legal_key.
  - intros c [?|(e & <- & _)%in_map_iff]%in_app_or; auto; cbn; lia.
Qed.

Lemma resolved_ok newer l : log_ok l -> legal newer -> good_batch (resolved newer l) /\
  refines false (of_batch (resolved newer l)) (beside (of_run newer) (log_image l)).
Proof.
  intros (L & K & _) N. pose proof (survivors_part l). unfold resolved; split; [|pointwise].
  split; apply good_sort.
  - intros x (e & <- & ?%holds_in%holds_key%K)%holds_in%in_map_iff. split; auto. now cbv.
  - apply legal_app; auto. apply (legal_part _ _ L); pointwise.
Qed.
