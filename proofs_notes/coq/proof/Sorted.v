(** Sorted runs of machine words, and rows of such runs. *)
From XTreap Require Export RunFacts Invariants.

Definition legal (r : run) := forall x, holds r x = true -> word (key x) /\ word (priority x).
Definition good (r : run) := sorted r /\ legal r.

Lemma sorted_filter f r : sorted r -> sorted (filter f r).
Proof.
  induction r as [|e r IH]; cbn; auto. intros [L R]. destruct (f e); cbn; auto.
  split; auto. intros x [? _]%filter_In; auto.
Qed.
Lemma sorted_merge l r : sorted l -> sorted r -> sorted (merge l r).
Proof.
  enough (H : (forall x, In x (merge l r) -> In x l \/ In x r) /\
              (sorted l -> sorted r -> sorted (merge l r))) by apply H.
  apply merge_cases with (P := fun l r m =>
    (forall x, In x m -> In x l \/ In x r) /\ (sorted l -> sorted r -> sorted m)); clear l r;
    [tauto|tauto| | |]; cbn [sorted In].
  1, 2: intros a l b r m K [I R].
  3: intros a l b r m c K C [I R].
  all: split; [intros x; specialize (I x); intuition (subst; auto)|].
  all: intros [A ?] [B ?]; split; auto; intros x [H1|H1]%I.
  all: specialize (A x); specialize (B x); intuition (subst; lia).
Qed.
Lemma sorted_sort r : sorted (sort r).
Proof. induction r; [exact I|]. rewrite sort_cons; apply sorted_merge; cbn; tauto. Qed.
Lemma sorted_app a b : sorted a -> sorted b ->
  (forall x y, holds a x = true -> holds b y = true -> key x < key y) -> sorted (a ++ b).
Proof.
  setoid_rewrite holds_in. induction a as [|e a IH]; cbn; auto. intros [L R] B H.
  split; auto. intros x [?|?]%in_app_or; auto.
Qed.
Lemma sorted_stamp w r : sorted r -> sorted (stamp w r).
Proof.
  induction r as [|e r IH]; cbn; auto. intros [L R]; split; auto.
  intros x (y & <- & I)%in_map_iff. apply (L y I).
Qed.

Lemma legal_nil : legal []. Proof. discriminate. Qed.
Lemma legal_filter f r : legal r -> legal (filter f r).
Proof. intros L x [I%holds_in _]%holds_in%filter_In; auto. Qed.
Lemma legal_app a b : legal a -> legal b -> legal (a ++ b).
Proof. intros A B x; rewrite holds_app; intros [?|?]%orb_prop; auto. Qed.
Lemma good_legal r : good r -> legal r. Proof. now intros []. Qed.
Lemma good_sorted r : good r -> sorted r. Proof. now intros []. Qed.
Lemma good_nil : good []. Proof. split; [exact I|apply legal_nil]. Qed.
Lemma good_filter f r : good r -> good (filter f r).
Proof. intros []; split; auto using sorted_filter, legal_filter. Qed.
Lemma good_merge l r : good l -> good r -> good (merge l r).
Proof.
  intros [] []; split; auto using sorted_merge. intros x [?|?]%holds_merge%orb_prop; auto.
Qed.
Lemma good_sort r : legal r -> good (sort r).
Proof. intros L; split; [apply sorted_sort|]. intros x ?%holds_sort; auto. Qed.
Lemma legal_key r x : legal r -> has_key r x = true -> word (key x).
Proof. intros L (e & H & <-)%has_key_in. now apply L. Qed.

Lemma in_runs_filter f n r : in_runs n r -> in_runs n (filter f r).
Proof.
  revert r; induction n; cbn; [now intros r ->|]. intros r (a & b & -> & ? & ?).
  rewrite filter_app; eauto 7 using sorted_filter.
Qed.
Lemma in_runs_app n a b : in_runs n a -> good b -> in_runs (S n) (a ++ b).
Proof. intros ? []; cbn; eauto. Qed.
Lemma in_runs_more n r : in_runs n r -> in_runs (S n) r.
Proof. intros; rewrite <- (app_nil_r r); auto using in_runs_app, good_nil. Qed.
Lemma in_runs_one n r : good r -> in_runs (S n) r.
Proof. intros; induction n; [apply (in_runs_app 0 []); cbn|apply in_runs_more]; auto. Qed.

Global Hint Resolve legal_nil legal_filter legal_app good_nil good_filter good_merge good_sort
  in_runs_filter in_runs_app in_runs_more in_runs_one : runs.
Global Hint Resolve good_legal good_sorted | 5 : runs.
Global Hint Extern 1 => progress unfold low, high, cancel, before, from : runs.
