(** A base case obeys the laws. *)
From XTreap Require Export LogFacts.

Definition base_live (c : base) x := covers (c_front c) x || covers (survivors (c_log c)) x.
Definition base_valid (last : bool) (c : base) :=
  legal (c_front c) /\ log_ok (c_log c) /\
  in_runs (appends c) (c_front c) /\ in_runs (appends c) (entries (c_log c)) /\
  up_to (c_limit c) (c_front c) /\ beyond (c_limit c) (entries (c_log c)).
Definition base_image (c : base) :=
  Image (c_front c ++ entries (c_log c)) (stamps (c_log c)) (base_live c).
Global Hint Unfold base_image base_live : images.

Ltac open_base := unfold base_valid; cbn [c_front c_limit c_log appends]; splits.
Ltac on_log E := autounfold with images; cbn [c_log]; rewrite ?E;
  cbn [add_elements add_kills entries stamps].

Lemma append_ok last b c : good_batch b -> base_valid last c -> base_valid last (append last b c) /\
  refines last (base_image (append last b c)) (stack (of_batch b) (base_image c)).
Proof.
  intros [K E] (F & L & RF & RL & U & B). unfold append.
  set (l := if last && _ then _ else _).
  assert (H : log_ok l /\ entries l = entries (c_log c) /\
              refines last (log_image l)
                (stack (of_batch (Batch (kills b) [])) (log_image (c_log c)))).
  { subst l; destruct (last && _) eqn:N.
    - apply andb_prop in N as [-> N%null_nil]. splits; auto.
      autounfold with images; unfold survivors; rewrite N; cbn [unreached]; pointwise.
    - destruct (add_kills_ok (kills b) _ L) as [? S]; auto with runs. splits; auto.
      on_log S; pointwise. }
  clearbody l; destruct H as (L' & Same & R).
  destruct (add_elements_ok (high (c_limit c) (elements b)) l L') as [L2 S]; auto with runs.
  split; [open_base; auto with runs|on_log S; pointwise]; cbn [add_elements entries]; rewrite ?Same.
  1, 2: destruct (null _) eqn:N;
    [apply null_nil in N as ->; cbn [low high filter]; rewrite app_nil_r|];
    auto with runs.
  all: pointwise.
Qed.

Lemma trim_base_ok z last c : base_valid last c ->
  base_valid last (trim_base z c) /\ refines last (base_image (trim_base z c)) (base_image c).
Proof.
  intros (F & L & RF & RL & U & B). unfold trim_base. pose proof (good_sort _ F) as G.
  assert (U' : up_to (c_limit c) (sort (c_front c))) by pointwise. destruct (_ <? _).
  - pose proof (chosen_up_to _ _ _ U' (select_in (base_fill z) _ _)) as Le.
    set (limit := select _ _ _) in *.
    destruct (add_elements_ok (high limit (sort (c_front c))) _ L) as [L2 S]; auto with runs.
    split; [open_base; cbn [add_elements entries]; auto with runs|on_log S]; pointwise.
  - split; [open_base; auto with runs|pointwise].
    destruct (appends c); [now rewrite RF|auto with runs].
Qed.

Lemma base_resolve_ok last c : base_valid last c -> let c' := base_resolve last c in
  base_valid last c' /\ refines last (base_image c') (base_image c) /\
  good (entries (c_log c')) /\ forall k, In k (stamps (c_log c')) -> priority k = 0.
Proof.
  intros (F & L & RF & RL & U & B). unfold base_resolve; cbv zeta.
  destruct (resolved_ok [] _ L legal_nil) as [G R]. destruct (leaving_ok last _ G) as [[K E] R'].
  set (b := leaving _ _) in *.
  assert (Z : forall k, In k (stamp 0 (kills b)) ->
    priority k = 0) by now intros k (e & <- & _)%in_map_iff.
  destruct (fresh_log (stamp 0 (kills b)) (elements b)) as [L2 S]; auto with runs.
  { intros x; rewrite key_stamp; apply legal_key, K. }
  splits; auto; [open_base; auto with runs|on_log S]; pointwise.
Qed.

Lemma base_laws z : laws (base_case z) base_live base_valid.
Proof.
  assert (Empty : forall last limit, base_valid last (empty_base limit)).
  { intros; open_base; try easy; now apply plain_log. }
  split; change (image_of (base_case z) base_live) with base_image;
    unfold flush_up;
      cbn [base_case stored pending front limit empty initialize insert resolve feed take drain].
  - intros c; pose proof (survivors_part (c_log c)); pointwise.
  - intros _ c (? & [] & _); auto with runs.
  - auto.
  - intros last lifted b G. unfold base_initialize. set (limit := bound_for _ _ _).
    destruct (append_ok last b _ G (Empty last limit)) as [V R]. split; [exact V|].
    eapply refines_trans; [exact R|]. change (base_image _) with (of_run []); pointwise.
  - intros last b c G V. unfold base_insert. destruct (append_ok last b c G V) as [V1 R1].
    destruct (trim_base_ok z _ _ V1), (_ <? _); eauto using refines_trans.
  - intros last c (? & ? & _)%base_resolve_ok; auto.
  - intros last c V. unfold base_flush_up.
    destruct (starved (c_front c) _) eqn:N; apply ends_now; auto using refines_refl.
    apply andb_prop in N as [N%null_nil _].
    destruct (base_resolve_ok last c V) as ((_ & (L & K & _) & _) & R & G & Z).
    assert (N' : c_front (base_resolve last c) = []) by (cbn; now rewrite N).
    change (appends (base_resolve last c)) with 1%nat. cbv zeta.
    destruct (base_resolve last c) as [f l [s rear] a]; cbn [c_front c_log stamps entries] in *;
      subst f.
    pose proof (chosen_feeds _ _ (bound_in (base_fill z) rear HIGHEST)) as Fed.
    set (limit := bound_for _ _ _) in *.
    destruct (fresh_log s rear) as [_ S], (fresh_log s (high limit rear)) as [L2 S2];
      auto with runs.
    splits; auto; [open_base; cbn [entries]; auto with runs; pointwise|].
    eapply refines_trans; [|exact R]. on_log S; rewrite S2; pointwise.
  - intros last c V; apply V.
  - intros last bound c (F & L & RF & RL & U & B).
    splits; [open_base; auto with runs| |intros ?]; pointwise.
  - intros last c (F & L & _). destruct (resolved_ok _ _ L F) as [G R].
    destruct (leaving_ok last _ G); split; auto; pointwise.
Qed.
