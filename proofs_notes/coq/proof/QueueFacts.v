(** The engine without its retired keys follows the spec, call by call. *)
From XTreap Require Export EngineFacts.

Section Queue.
Context {g : geometry} (Legal : legal_geometry g) (reinsert : bool).

Definition visible (keys : list Z) (e : engine g) x := negb (among (key x) keys) && covered e x.
Definition represents (q : queue g) (s : spec) := engine_valid (its_engine q) /\
  retired q = gone s /\
  forall x, covers (offers s) x = visible (gone s) (its_engine q) x.

Lemma covered_word (e : engine g) x : engine_valid e -> covered e x = true -> word (key x).
Proof. now intros V (c & <- & _ & ? & _)%covered_by. Qed.

Lemma peek_ok q s : represents q s -> ends (peek g q) (fun '(e, answer) =>
  represents (Queue g e (retired q)) s /\ answer = least (offers s)).
Proof.
  unfold peek. destruct q as [e0 keys], s as [offers gone]; cbn [retired its_engine]. intros P0.
  pose proof P0 as (_ & E & _); cbn in E; subst gone.
  eapply ends_loop with (n := length keys) (I := fun n e =>
    represents (Queue g e keys) {| offers := offers; gone :=
      keys |} /\ exists ghosts, length ghosts = n /\
    forall x, covered e x = true -> among (key x) keys = true -> In (key x) ghosts); [|lia|].
  2: { split; auto. exists keys; split; auto. now intros x _ (k & ? & ->%Z.eqb_eq)%existsb_exists. }
  clear e0 P0. intros n e1 ((V & _ & C) & ghosts & <- & Ghosts).
  cbn [its_engine Spec.offers gone] in *.
  eapply ends_bind; [now apply engine_least_ok|].
  intros [e answer] [[V' Same] Least]; apply ends_now.
  unfold represents, visible in *; cbn [its_engine retired Spec.offers gone].
  setoid_rewrite <- Same in C; setoid_rewrite <- Same in Ghosts. clear Same.
  destruct answer as [m|]; [destruct Least as [M Least], (among (key m) keys) eqn:Ghost|].
  - destruct (kill_ok Legal (key m) e (covered_word _ _ V' M) V') as [V2 K].
    exists (length (remove Z.eq_dec (key m) ghosts)). split; [apply remove_length_lt; auto|].
    splits; auto.
    + intros x; rewrite C, K.
      destruct (Z.eqb_spec (key m) (key x)) as [<-|]; [now rewrite Ghost|auto].
    + eexists; split; [reflexivity|]. intros x; rewrite K; intros [N ?]%andb_prop ?.
      apply in_in_remove; auto. clear - N; lia.
  - splits; auto. apply (one_least _ _ _ _ (fun x => eq_sym (C x))); [|apply least_is_least].
    split; [now rewrite Ghost, M|]. intros x []%andb_prop; auto.
  - splits; auto. apply (one_least _ _ _ _ (fun x => eq_sym (C x))); [|apply least_is_least].
    intros x; now rewrite Least, andb_false_r.
Qed.

Lemma same_engine q s e : represents q s -> keeps (its_engine q) e ->
  represents (Queue g e (retired q)) s.
Proof. intros (_ & ? & C) [? K]; unfold represents, visible in *; splits; auto.
intros x; cbn [its_engine]; now rewrite K. Qed.

Lemma covers_without k s x :
  covers (offers (without k s)) x = covers (offers s) x && negb (k =? key x).
Proof. apply existsb_filter; lia. Qed.

Lemma offer_ok k p e keys s : word k -> word p -> represents (Queue g e keys) s ->
  represents (Queue g (add g k p e) keys) (offer k p s).
Proof.
  intros K P (V & E & C). destruct (add_ok Legal k p e K P V) as [V' A].
  unfold represents, offer, visible in *; cbn [its_engine] in *.
  destruct (among k _) eqn:Gone; splits; auto; intros x; rewrite A; cbn [offers gone];
    [|change ((p, k) :: offers s) with ([(p, k)] ++ offers s); rewrite covers_app]; rewrite C;
      cbn [covers existsb key snd];
    (destruct (Z.eqb_spec k (key x)) as [<-|]; [now rewrite Gone|auto]).
Qed.
Lemma without_ok k e keys s : word k -> represents (Queue g e keys) s ->
  represents (Queue g (kill g k e) keys) (without k s).
Proof.
  intros K (V & E & C). destruct (kill_ok Legal k e K V) as [V' A].
  unfold represents, visible in *; splits; auto.
  intros x; rewrite covers_without, C; cbn [its_engine without gone]. rewrite A. clear; tautology.
Qed.
Lemma leave_ok k e q s : word k -> represents (Queue g e (retired q)) s ->
  represents (retire g reinsert k e q) (leave reinsert k s).
Proof.
  intros K P%(without_ok k); auto. destruct reinsert; [exact P|]. destruct P as (V & E & C).
  split; [exact V|split; [cbn in *; congruence|]]. intros x. specialize (C x).
  pose proof (covers_without k s x) as W. rewrite (Z.eqb_sym k) in W.
  unfold visible, among in *; cbn [leave retire its_engine offers gone existsb] in *.
  change (gone (without k s)) with (gone s) in C. clear - C W; tautology.
Qed.

Lemma step_ok c q s : legal_call c -> represents q s ->
  ends (step g reinsert c q) (fun '(q', answer) =>
  represents q' (fst (spec_step reinsert c s)) /\ answer = snd (spec_step reinsert c s)).
Proof.
  intros W P. destruct c; cbn [step spec_step legal_call] in *.
  1-3: eapply ends_bind; [apply (spill_if_ok Legal), P|]; intros e K%(same_engine _ _ _ P);
    apply ends_now;
    split; auto; cbn [fst]; intuition auto using offer_ok, without_ok, leave_ok.
  all: eapply ends_bind; [apply (peek_ok _ _ P)|]; intros [e answer] [P' ->]; apply ends_now; auto.
  pose proof (least_is_least (offers s)) as L. destruct (least _) as [m|]; split; auto.
  apply leave_ok; auto.
  destruct L as [L _], P' as (V & _ & C). rewrite C in L. apply andb_prop in L as [_ L].
  eauto using covered_word.
Qed.

Lemma play_ok calls : Forall legal_call calls -> forall q s, represents q s ->
  ends (play g reinsert calls q) (fun '(q', answers) =>
    engine_valid (its_engine q') /\ answers = spec_answers reinsert calls s).
Proof.
  induction 1 as [|c calls W _ IH]; intros q s P; cbn [play spec_answers];
    [apply ends_now; split; auto; apply P|].
  eapply ends_bind; [apply (step_ok c q s W P)|]. intros [q1 answer] [P1 ->].
  eapply ends_bind; [apply (IH _ _ P1)|]. intros [q2 answers] [V ->]. apply ends_now.
  now destruct (spec_step _ _ _).
Qed.

Lemma new_queue_ok : represents (new_queue g) {| offers := []; gone := [] |}.
Proof.
  split; [|easy]. split; [now apply plain_log|split; [|easy]]. split; auto using empty_valid.
Qed.
End Queue.
