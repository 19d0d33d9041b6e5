(** What a batch or a treap stands for, and the laws that every kind of treap obeys. *)
From XTreap Require Export Sorted.
From XTreap Require Export Tautology.

(** All its elements, all its kills, and the cells that its *live* elements cover. *)
Record image := Image { els : run; kls : run; cov : cell -> bool }.

Definition of_batch (b : batch) := Image (elements b) (kills b) (covers (elements b)).
Definition of_run (r : run) := Image r [] (covers r).
Definition beside (a b : image) :=
  Image (els a ++ els b) (kls a ++ kls b) (fun x => cov a x || cov b x).
Definition stack (newer older : image) :=
  Image (els newer ++ els older) (kls newer ++ kls older)
        (fun x => cov newer x || negb (has_key (kls newer) x) && cov older x).

(** [a] has the effect of [b], and no cell that [b] lacks. If [last], it may lack kills. *)
Definition refines (last : bool) (a b : image) :=
  (length (els a) <= length (els b) /\ length (kls a) <= length (kls b))%nat /\
  forall x, (holds (els a) x = true -> holds (els b) x = true) /\ cov a x = cov b x /\
            (has_key (kls a) x = true -> has_key (kls b) x = true) /\
            (last = false -> has_key (kls b) x = true -> has_key (kls a) x = true).

Definition up_to (bound : cell) (r : run) := forall x, holds r x = true -> (x <<= bound) = true.
Definition beyond (bound : cell) (r : run) := forall x, holds r x = true -> (x <<= bound) = false.
Definition within (start stop : Z) (i : image) := forall x,
  holds (els i) x || cov i x || has_key (kls i) x = true ->
  (key x <? start) = false /\ (key x <? stop) = true.
Definition good_batch (b : batch) := good (kills b) /\ good (elements b).

Definition image_of {T} (O : treap T) (live : T -> cell -> bool) (t : T) :=
  Image (stored O t) (pending O t) (live t).

Record laws {T} (O : treap T) (live : T -> cell -> bool) (valid : bool -> T -> Prop) : Prop := {
  live_stored : forall t x, live t x = true -> covers (stored O t) x = true;
  stored_legal : forall last t, valid last t -> legal (stored O t);
  empty_ok : forall last, valid last (empty O) /\ stored O (empty O) = [] /\
    pending O (empty O) = [];
  initialize_ok : forall last lifted b, good_batch b ->
    valid last (initialize O last lifted b) /\
    refines last (image_of O live (initialize O last lifted b)) (of_batch b);
  insert_ok : forall last b t, good_batch b -> valid last t ->
    valid last (insert O last b t) /\
    refines last (image_of O live (insert O last b t)) (stack (of_batch b) (image_of O live t));
  resolve_ok : forall last t, valid last t -> valid last (resolve O last t) /\
    refines last (image_of O live (resolve O last t)) (image_of O live t);
  flush_up_ok : forall last t, valid last t -> ends (flush_up O last t) (fun t' =>
    valid last t' /\ refines last (image_of O live t') (image_of O live t) /\
    starved (front O t') (limit O t') = false);
  front_ok : forall last t, valid last t -> up_to (limit O t) (front O t);
  take_ok : forall last bound t, valid last t ->
    valid last (take O bound t) /\
    refines false (beside (of_run (low bound (front O t))) (image_of O live (take O bound t)))
                  (image_of O live t) /\
    ((bound <<= limit O t) = true -> beyond bound (stored O (take O bound t)));
  drain_ok : forall last t, valid last t ->
    good_batch (drain O last t) /\ refines last (of_batch (drain O last t)) (image_of O live t) }.
Arguments live_stored {T O live valid}. Arguments stored_legal {T O live valid} _ {last t}.
Arguments empty_ok {T O live valid}. Arguments initialize_ok {T O live valid} _ last lifted {b}.
Arguments insert_ok {T O live valid} _ {last b t}. Arguments front_ok {T O live valid} _ {last t}.
Arguments flush_up_ok {T O live valid} _ {last t}. Arguments drain_ok {T O live valid} _ {last t}.
Arguments resolve_ok {T O live valid} _ {last t}.
Arguments take_ok {T O live valid} _ {last} bound {t}.

(** Automation. [pointwise] proves [refines], or a claim about every cell, by looking at
    one cell. *)
Lemma le_at a b x : (a <<= b) = true -> (x <<= a) = true -> (x <<= b) = true. Proof. order. Qed.
Lemma lt_at a b x : a <= b -> (key x <? a) = true -> (key x <? b) = true. Proof. lia. Qed.
Global Hint Rewrite le_lesser le_greater at_most_refl : runs.
Global Hint Unfold image_of of_batch of_run beside stack : images.

Ltac open_images := repeat progress (autounfold with images);
  cbn [els kls cov kills elements fst snd
  b_front b_limit b_rear b_kills c_front c_limit c_log stamps entries
  subtreaps subs_last greatest floor below].
Ltac open_claims := unfold refines, up_to, beyond, within in *;
  repeat match goal with H : _ /\ _ |- _ => destruct H end.
Ltac with_fact fact t := generalize fact; generalize t; intro.

Ltac sizes :=
  open_claims; repeat match goal with H : (_ <= _)%nat |- _ => revert H end;
  repeat match goal with H : _ |- _ => clear H end; open_images;
  repeat (autorewrite with runs; match goal with
    | |- context [length (merge ?a ?b)] => with_fact (length_merge a b) (length (merge a b))
    | |- context [length (sort ?r)] => with_fact (length_sort r) (length (sort r))
    | |- context [length (cancel ?k ?r)] => with_fact (length_cancel k r) (length (cancel k r))
    | |- context [length (low ?l ?r)] => with_fact (length_low l r) (length (low l r))
    | |- context [length (before ?k ?r)] => with_fact (length_before k r) (length (before k r))
    end);
  autorewrite with runs; unfold row, run, cell; cbn [length]; lia.

Ltac at_cell x :=
  open_claims;
  repeat match goal with H : forall _ : cell, _ |- _ => specialize (H x) end;
  repeat match goal with
    | H : (?a <<= ?b) = true |- _ => generalize (le_at a b x H); revert H
    | H : ?a <= ?b |- _ => generalize (lt_at a b x H); clear H
    | H : ?a < ?b |- _ => generalize (lt_at a b x (Z.lt_le_incl _ _ H)); clear H
    end;
  revert_claims; open_images;
  repeat (autorewrite with runs; match goal with
    | |- context [holds (merge ?a ?b) x] => with_fact (holds_merge a b x) (holds (merge a b) x)
    | |- context [holds (sort ?r) x] => with_fact (holds_sort r x) (holds (sort r) x)
    | |- context [covers (low ?l ?r) x] => with_fact (covers_sides l r x) (covers (low l r) x)
    end);
  autorewrite with runs; by_cases.

Ltac pointwise :=
  lazymatch goal with
  | |- refines _ _ _ => split; [sizes|let x := fresh "x" in intro x; at_cell x]
  | _ => let x := fresh "x" in intro x; at_cell x
  end.
Ltac splits := repeat lazymatch goal with |- _ /\ _ => split end.

Lemma refines_refl last a : refines last a a. Proof. pointwise. Qed.
Lemma refines_trans last a b c : refines last a b -> refines last b c -> refines last a c.
Proof. intros; pointwise. Qed.
Lemma refines_weaken (l m : bool) a b : refines l a b -> (l = true -> m = true) -> refines m a b.
Proof. intros; pointwise. Qed.
Lemma refines_within last a b start stop : refines last a b -> within start stop b ->
  within start stop a.
Proof. intros; pointwise. Qed.

Lemma low_all bound r : up_to bound r -> low bound r = r.
Proof.
  unfold up_to; setoid_rewrite holds_in. induction r as [|e r IH]; cbn; auto.
  intros H; rewrite H; auto. f_equal; auto.
Qed.
Lemma chosen_up_to r d c : up_to d r -> In c r \/ c = d -> (c <<= d) = true.
Proof. intros U [H%holds_in| ->]; auto using at_most_refl. Qed.
Lemma chosen_feeds r c : In c r \/ c = HIGHEST -> starved (low c r) c = false.
Proof.
  unfold starved; intros [H%holds_in| ->]; [|now rewrite at_most_refl, andb_false_r].
  pose proof (holds_low c r c) as E. rewrite H, at_most_refl in E. now destruct (low c r).
Qed.
Lemma legal_highest r : legal r -> up_to HIGHEST r.
Proof. intros L x H%L; order. Qed.
Lemma legal_part a b : legal b -> (forall x, holds a x = true -> holds b x = true) -> legal a.
Proof. unfold legal; auto. Qed.
Lemma none_beyond r bound : legal r -> beyond bound r -> (HIGHEST <<= bound) = true -> r = [].
Proof. intros ?%legal_highest ? ?; apply no_cell; pointwise. Qed.

Lemma compose_ok a b : good_batch a -> good_batch b ->
  good_batch (compose a b) /\
    refines false (of_batch (compose a b)) (stack (of_batch a) (of_batch b)).
Proof. intros [] []; unfold compose; split; [split; cbn; auto with runs|pointwise]. Qed.
Lemma leaving_ok last b : good_batch b ->
  good_batch (leaving last b) /\ refines last (of_batch (leaving last b)) (of_batch b).
Proof. intros []; destruct last; cbn; (split; [split; cbn; auto with runs|pointwise]). Qed.
Lemma good_before k b : good_batch b -> good_batch (keys_before k b).
Proof. intros []; split; cbn; auto with runs. Qed.
Lemma good_from k b : good_batch b -> good_batch (keys_from k b).
Proof. intros []; split; cbn; auto with runs. Qed.
Lemma size_zero b : (size b =? 0) = true -> b = Batch [] [].
Proof. destruct b as [[] []]; unfold size, len; cbn [kills elements length]; auto; lia. Qed.
Global Hint Unfold keys_before keys_from : images.
