(** A pull ends, and parts a row's elements exactly at the bound that it returns. *)
From XTreap Require Export RowFacts.

Section Pull.
Context {S} {sub : treap S} {live valid} (L : laws sub live valid) (last : bool).
Notation tiles := (tiles sub live (valid last)).
Notation image := (image_of sub live).
Notation row_image := (row_image sub live).

Definition limits_from (bound : cell) :=
  Forall (fun s : Z * S => (bound <<= limit sub (snd s)) = true).
Lemma limits_lower a b r : (a <<= b) = true -> limits_from b r -> limits_from a r.
Proof. intros ?; apply Forall_impl; eauto using at_most_trans. Qed.

Lemma lowest_spec r : forall target, match lowest sub target r with
  | None => limits_from target r
  | Some (earlier, s, later) => r = earlier ++ s :: later /\
      (target <<= limit sub (snd s)) = false /\ limits_from (limit sub (snd s)) r end.
Proof.
  induction r as [|s r IH]; intros target; cbn [lowest]; [constructor|].
  specialize (IH (lesser target (limit sub (snd s)))). destruct (lowest _ _ r) as [[[? m] ?]|].
  - destruct IH as (-> & H & F). rewrite lesser_le in H. apply orb_false_elim in H as [].
    splits; auto. constructor; auto using at_most_total.
  - destruct (target <<= _) eqn:E; cbn [negb]; splits; auto; constructor; auto using at_most_refl;
      (eapply limits_lower; [|exact IH]); rewrite le_lesser, at_most_refl, ?E, ?at_most_total; auto.
Qed.

Lemma tiles_middle earlier k t later j : forall i, tiles i (earlier ++ (k, t) :: later) j ->
  valid last t /\ forall t' out, valid last t' -> refines last (beside out (image t')) (image t) ->
  tiles i (earlier ++ (k, t') :: later) j.
Proof.
  induction earlier; cbn [app]; inversion 1 as [|? middle ? ? ? ? ? W T]; subst.
  - split; auto. intros; apply tile with middle; auto; pointwise.
  - apply IHearlier in T as []; split; eauto using tile.
Qed.

Lemma front_stored t : valid last t -> forall x, holds (front sub t) x = true ->
  holds (stored sub t) x = true.
Proof.
  intros V. destruct (take_ok L (limit sub t) V) as (_ & R & _). pose proof (front_ok L V).
  pointwise.
Qed.

(** Taking a whole front and flushing up raises the limit, and leaves less work. *)
Lemma renew_ok t : valid last t -> (HIGHEST <<= limit sub t) = false ->
  ends (flush_up sub last (take sub (limit sub t) t)) (fun t' => valid last t' /\
    refines last (beside (of_run (front sub t)) (image t')) (image t) /\
    (limit sub t <<= limit sub t') = true /\ (work sub t' < work sub t)%nat).
Proof.
  intros V Low. destruct (take_ok L (limit sub t) V) as (V1 & R1 & B).
  rewrite low_all in R1 by apply (front_ok L V). specialize (B (at_most_refl _)).
  eapply ends_weaken; [apply (flush_up_ok L V1)|]. intros t' (V2 & R2 & Fed). splits; auto.
  - pointwise.
  - unfold starved in Fed. destruct (front sub t') as [|x f] eqn:F; [cbn [null] in Fed; order|].
    assert (X : holds (front sub t') x = true) by (rewrite F; apply holds_in; now left).
    pose proof (front_ok L V2 x X). apply (front_stored _ V2), R2, B in X. order.
  - unfold work; rewrite Fed; unfold starved; rewrite Low.
    destruct R1 as [[R1 _] _], R2 as [[R2 _] _]; cbn in R1, R2. rewrite app_length in R1.
    destruct (front sub t); cbn in *; lia.
Qed.

Lemma take_all_ok bound i r j : tiles i r j -> limits_from bound r ->
  let r' := take_all sub bound r in tiles i r' j /\ beyond bound (gather (stored sub) r') /\
  refines false (beside (of_run (low bound (gather (front sub) r))) (row_image r')) (row_image r).
Proof.
  induction 1 as [|start middle stop t r Lt V W T IH]; cbn [take_all map fst snd].
  - intros _; splits; [apply no_tile|cbn [gather flat_map low filter]; pointwise..].
  - intros [Le (T' & B & R)%IH]%Forall_cons_iff; clear IH. fold (take_all sub bound r).
    destruct (take_ok L bound V) as (V' & R' & B'). specialize (B' Le). clear Le.
    splits; [apply tile with middle; auto; clear R B B'; pointwise|clear W R R' Lt; pointwise|].
    rewrite gather_cons; unfold low; rewrite filter_app. fold (low bound (front sub t)).
    fold (low bound (gather (front sub) r)). clear W B B' Lt; pointwise.
Qed.

Section Loop.
Variables (wanted : Z) (floor : cell) (i j : Z) (r0 : list (Z * S)).
Hypothesis Floor : (floor <<= HIGHEST) = true.

(** The target is the floor, or some element that is in sight will be taken. *)
Definition on_target (target : cell) (out : run) (r : list (Z * S)) :=
  (target <<= floor) = true /\ ((floor <<= target) = true \/
  exists x, holds (out ++ gather (front sub) r) x = true /\ (x <<= target) = true).
Lemma aim_ok target out r : on_target target out r -> on_target (aim sub wanted target out r) out r.
Proof.
  intros On; unfold aim. edestruct select_in as [H%holds_in| ->]; auto. destruct On as [? _].
  rewrite holds_low in H; apply andb_prop in H as [].
  split; eauto using at_most_refl, at_most_trans.
Qed.

Definition pulling_ok (n : nat) (p : @pulling S) :=
  row_work sub (rest p) = n /\ tiles i (rest p) j /\ on_target (target p) (out p) (rest p) /\
  refines last (beside (of_run (out p)) (row_image (rest p))) (row_image r0) /\
  up_to (target p) (out p) /\ Forall (fun s => up_to (limit sub (snd s)) (out p)) (rest p).

Lemma pull_round_ok n p : pulling_ok n p -> ends (pull_round sub last wanted p) (fun next =>
  match next with
  | Again p => exists m, (m < n)%nat /\ pulling_ok m p
  | Done p => exists m, pulling_ok m p /\ limits_from (target p) (rest p) end).
Proof.
  intros P; unfold pull_round. pose proof (lowest_spec (rest p) (target p)) as Low.
  destruct (lowest _ _ _) as [[[earlier [k t]] later]|]; [|apply ends_now; eauto].
  destruct p as [r out target unseen], P as (<- & T & [Tf On] & R & _ & Out); cbn in Low.
  cbn [Row.rest Row.out Row.target Row.unseen] in *. destruct Low as (-> & Lt & Least).
  destruct (tiles_middle _ _ _ _ _ _ T) as [V Swap].
  eapply ends_bind; [apply (renew_ok t V); clear - Lt Tf Floor; order|].
  intros t' (V' & R' & Up & Less). apply ends_now. apply at_most_total in Lt.
  exists (row_work sub (earlier ++ (k, t') :: later)). split.
  { unfold row_work; rewrite !map_app, !list_sum_app; cbn [map list_sum fold_right snd].
    clear - Less; lia. }
  assert (U : up_to (limit sub t) (out ++ front sub t)).
  { apply Forall_elt in Out; cbn [snd] in Out. pose proof (front_ok L V) as F.
    clear - Out F; pointwise. }
  assert (Out' :
    Forall (fun s => up_to (limit sub (snd s)) (out ++ front sub t)) (earlier ++ (k, t') :: later)).
  { apply Forall_impl with (P := fun s => (limit sub t <<= limit sub (snd s)) = true).
    - intros s ? x ?%U; eauto using at_most_trans.
    - apply Forall_app in Least as [? [_ ?]%Forall_cons_iff]. apply Forall_app; auto. }
  assert (R2 : refines last
    (beside (of_run (out ++ front sub t)) (row_image (earlier ++ (k, t') :: later)))
                       (row_image r0)).
  { eapply refines_trans; [|exact R]. clear - R'; pointwise. }
  assert (On2 : on_target target (out ++ front sub t) (earlier ++ (k, t') :: later)).
  { split; auto. destruct On as [?|(x & X & ?)]; [now left|right; exists x; split; auto].
    clear - X; at_cell x. }
  specialize (Swap _ _ V' R'). unfold pulling_ok.
  destruct (aims_again _ _); cbn [Row.rest Row.out Row.target]; splits; auto.
  - destruct (aim_ok _ _ _ On2) as [A On']. split.
    + rewrite greater_le, A, (at_most_trans _ _ _ Lt Tf); auto.
    + destruct On' as [H|(x & X & H)]; [left|right; exists x; split; [exact X|]];
        rewrite le_greater, H; apply orb_true_r.
  - clear - U; pointwise.
  - clear - U Lt; pointwise.
Qed.

Lemma pull_ok : tiles i r0 j -> ends (pull sub last wanted floor r0) (fun '(r, out, bound) =>
  tiles i r j /\ good out /\ refines last (beside (of_run out) (row_image r)) (row_image r0) /\
  up_to bound out /\ beyond bound (gather (stored sub) r) /\
  (bound <<= floor) = true /\ (out = [] -> (floor <<= bound) = true)).
Proof.
  intros T0. eapply ends_bind.
  { eapply (ends_loop _ _ _ pull_round_ok) with (n := row_work sub r0); [lia|].
    unfold pulling_ok; cbn [rest out target]; splits; auto;
      [apply aim_ok; split; auto using at_most_refl|pointwise..|].
    now apply Forall_forall. }
  intros [r out bound unseen] (n & (_ & T & [Tf On] & R & U & _) & Least).
  apply ends_now. cbn [Row.rest Row.out Row.target] in *.
  destruct (take_all_ok _ _ _ _ T Least) as (T' & B & R'). splits; auto.
  - apply good_sort, (legal_part _ _ (tiles_legal L _ _ _ _ T0)). clear - R R'; pointwise.
  - clear - R R'; pointwise.
  - clear - U; pointwise.
  - intros E%sort_nil. destruct On as [?|(x & X & H)]; auto.
    apply (f_equal (fun r => holds r x)) in E. autorewrite with runs in E, X.
    clear - E X H; tautology.
Qed.
End Loop.
End Pull.
