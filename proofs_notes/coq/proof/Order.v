(** The order of cells, loops, and selection. *)
From Coq Require Export Lia ZifyBool.
From XTreap Require Export Queue.

(** A lemma takes all of its section's variables, whichever its proof happens to use. *)
Global Set Default Proof Using "All".

Ltac order := unfold at_most, priority, key, word, HIGHEST, LOWEST in *; cbn [fst snd] in *; lia.

Lemma at_most_refl a : (a <<= a) = true. Proof. order. Qed.
Lemma at_most_trans a b c : (a <<= b) = true -> (b <<= c) = true -> (a <<= c) = true.
Proof. order. Qed.
Lemma at_most_total a b : (a <<= b) = false -> (b <<= a) = true. Proof. order. Qed.
Lemma at_most_antisym a b : (a <<= b) = true -> (b <<= a) = true -> a = b.
Proof. destruct a, b; intros; f_equal; order. Qed.
Lemma le_lesser x a b : (x <<= lesser a b) = (x <<= a) && (x <<= b).
Proof. unfold lesser; destruct (a <<= b) eqn:E; order. Qed.
Lemma lesser_le x a b : (lesser a b <<= x) = (a <<= x) || (b <<= x).
Proof. unfold lesser; destruct (a <<= b) eqn:E; order. Qed.
Lemma le_greater x a b : (x <<= greater a b) = (x <<= a) || (x <<= b).
Proof. unfold greater; destruct (a <<= b) eqn:E; order. Qed.
Lemma greater_le x a b : (greater a b <<= x) = (a <<= x) && (b <<= x).
Proof. unfold greater; destruct (a <<= b) eqn:E; order. Qed.

Lemma null_nil {A} (l : list A) : null l = true <-> l = [].
Proof. destruct l; cbn; split; congruence. Qed.

(** The step ends, and its result has the property. *)
Definition ends {A} (step : option A) (P : A -> Prop) := exists a, step = Some a /\ P a.

Lemma ends_now {A} (a : A) (P : A -> Prop) : P a -> ends (Some a) P.
Proof. now exists a. Qed.
Lemma ends_bind {A B} (step : option A) (next : A -> option B) P Q :
  ends step P -> (forall a, P a -> ends (next a) Q) -> ends (bind step next) Q.
Proof. intros (a & -> & H) K; cbn; auto. Qed.
Lemma ends_weaken {A} (step : option A) (P Q : A -> Prop) :
  ends step P -> (forall a, P a -> Q a) -> ends step Q.
Proof. intros (a & -> & H) K; apply ends_now; auto. Qed.

(** [I n] is the invariant of a loop that has fewer than [n] rounds to go on. *)
Lemma ends_loop {A R} (body : A -> option (round A R)) (I : nat -> A -> Prop) (Q : R -> Prop) :
  (forall n a, I n a -> ends (body a) (fun next =>
     match next with Again a => exists m, (m < n)%nat /\ I m a | Done r => Q r end)) ->
  forall rounds n a, (n < rounds)%nat -> I n a -> ends (loop rounds body a) Q.
Proof.
  intros H; induction rounds as [|rounds IH]; intros n a L Ha; [lia|]. cbn [loop].
  eapply ends_bind; [apply (H _ _ Ha)|]. intros [b|r]; [|apply ends_now].
  intros (m & ? & ?). apply (IH m); [lia|auto].
Qed.

Lemma in_ascending {A} le (a : A) l : In a (ascending le l) <-> In a l.
Proof.
  assert (E : forall b m, In a (enter le b m) <-> b = a \/ In a m).
  { induction m as [|c m]; cbn; [tauto|]. destruct (le b c); cbn; tauto. }
  induction l; cbn; [tauto|]. rewrite E. tauto.
Qed.

Lemma select_in rank r d : In (select rank r d) r \/ select rank r d = d.
Proof.
  unfold select. destruct (nth_in_or_default (Z.to_nat (rank - 1)) (ascending at_most r) d); auto.
  left; eapply in_ascending; eauto.
Qed.
Lemma bound_in rank r d : In (bound_for rank r d) r \/ bound_for rank r d = d.
Proof. unfold bound_for; destruct (_ <? _); auto using select_in. Qed.

Lemma least_spec l : match least l with
  | Some m => In m l /\ forall e, In e l -> (m <<= e) = true
  | None => l = [] end.
Proof.
  destruct l as [|a l]; cbn [least]; auto. induction l as [|b l [I L]]; cbn [fold_right].
  - split; [now left|]. intros e [<-|[]]; apply at_most_refl.
  - split.
    + unfold lesser at 1; destruct (_ <<= _); cbn in *; tauto.
    + intros e H; rewrite lesser_le. destruct H as [<-|[<-|H]].
      * rewrite (L a); cbn; auto with bool.
      * now rewrite at_most_refl.
      * rewrite (L e); cbn; auto with bool.
Qed.
