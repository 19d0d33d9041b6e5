(** How often a level shrinks, overflows and splits a subtreap: cost + ΔΦ <= the batch's cells,
    times a constant. Both potentials are 0 in a new level, and never negative. *)
From XTreap Require Export Legal Ranks LevelFacts.

Definition cells (i : image) := len (kls i) + len (els i).
Lemma fewer_cells last a b : refines last a b -> cells a <= cells b.
Proof. intros [? _]; unfold cells, len; lia. Qed.
Lemma cells_stack a b : cells (stack a b) = cells a + cells b.
Proof. unfold cells, len; cbn [stack els kls]; rewrite !app_length; lia. Qed.
Lemma size_positive b : 0 <= size b. Proof. unfold size, len; lia. Qed.

Section Splits.
Context {S} {sub : treap S} {live valid} (L : laws sub live valid) (z : level_sizes) (last : bool).

(** So no cell comes to a place twice on its way down. *)
Theorem no_step_makes_a_cell b t : good_batch b -> valid last t ->
  count sub (insert sub last b t) <= size b + count sub t /\
  count sub (resolve sub last t) <= count sub t /\ size (drain sub last t) <= count sub t /\
  ends (flush_up sub last t) (fun t' => count sub t' <= count sub t).
Proof.
  intros G V. destruct (insert_ok L G V) as [_ I%fewer_cells]. rewrite cells_stack in I.
  splits; auto.
  - exact (fewer_cells _ _ _ (proj2 (resolve_ok L V))).
  - exact (fewer_cells _ _ _ (proj2 (drain_ok L V))).
  - eapply ends_weaken; [apply (flush_up_ok L V)|]. now intros t' (_ & ?%fewer_cells & _).
Qed.

Definition excess (t : S) := Z.max 0 (count sub t - (load z + 1)).
Definition row_excess (r : list (Z * S)) := fold_right (fun s sum => excess (snd s) + sum) 0 r.

Lemma build_no_excess lifted more : forall start b, good_batch b -> 1 <= load z ->
  size b <= (Z.of_nat more + 1) * load z -> row_excess (build sub last lifted more start b) = 0.
Proof.
  assert (New : forall b, good_batch b -> size b <= load z + 1 ->
    excess (initialize sub last lifted b) = 0).
  { intros b [_ R%fewer_cells]%(initialize_ok L last lifted). unfold excess.
    change (count sub (initialize sub last lifted b) <= size b) in R. lia. }
  induction more as [|more IH]; intros start b G Load Fits; cbn [build].
  { cbn [row_excess fold_right snd]. rewrite New; auto; lia. }
  set (n := Z.of_nat (Datatypes.S more) + 1) in *. set (c := ceiling _ _).
  assert (N : n = Z.of_nat more + 2) by lia. clearbody n.
  assert (C : n * (c - 1) < size b <= n * c).
  { subst c; unfold ceiling.
    pose proof (Z.div_mod (- size b) n); pose proof (Z.mod_pos_bound (- size b) n); lia. }
  clearbody c. pose proof (size_positive b). destruct (size b =? 0) eqn:E.
  { rewrite (size_zero _ E) in *. change (key_after c _) with (@None Z).
    cbn [row_excess fold_right snd]. rewrite New; auto. change (size _) with 0; lia. }
  assert (Range : 1 <= c <= size b /\ c <= load z) by (clear - C E N Fits H; nia).
  pose proof (piece_exact c b G (proj1 Range)) as P.
  destruct (key_after c b) as [k|]; cbn [row_excess fold_right snd]; rewrite New;
    auto using good_before; try lia.
  apply IH; auto using good_from. pose proof (size_sides k b) as Sides.
  clear - Sides P C N Range; nia.
Qed.

(** [parts] is [split_parts] in a Split or an opening, and no fewer in a spread. *)
Theorem new_subtreaps_have_no_excess lifted parts start b : good_batch b -> 1 <= load z ->
  split_parts z (size b) <= parts ->
    row_excess (build sub last lifted (Z.to_nat (parts - 1)) start b) = 0.
Proof.
  intros G Load P. apply build_no_excess; auto. unfold split_parts, ceiling in P.
  pose proof (Z.mul_div_le (- size b) (load z)) as H. clear - H P Load; nia.
Qed.

Definition splitting (piece : batch) (t : S) :=
  Z.b2z (negb (size piece =? 0) && must_split z (count sub t) (size piece)).

Theorem a_piece_pays_for_splits piece start t : good_batch piece -> 1 <= load z -> valid last t ->
  (sub_capacity z - load z) * splitting piece t + row_excess (give sub z last piece start t)
  <= excess t + size piece.
Proof.
  intros G Load V. pose proof (size_positive piece). unfold give, splitting.
  destruct (_ =? 0); [|destruct (must_split _ _ _) eqn:E];
    cbn [negb andb Z.b2z row_excess fold_right snd].
  - lia.
  - unfold split; rewrite new_subtreaps_have_no_excess; auto with zarith.
    + unfold must_split, excess in *; lia.
    + apply compose_ok; auto. apply (drain_ok L V).
  - destruct (no_step_makes_a_cell piece t G V) as [I _]. unfold excess; lia.
Qed.
End Splits.

Section Overflows.
Context {S B} {sub : treap S} {next : treap B} {sub_live next_live sub_valid next_valid}
  (LS : laws sub sub_live sub_valid) (LB : laws next next_live next_valid) (z :
    level_sizes) (last : bool).
Notation valid := (level_valid sub next sub_live sub_valid next_valid last).
Notation held := (level_count sub).
Implicit Type v : level S B.

(** Of an insert: whether it shrinks the level, whether that overflows, and the cells that
    go down. *)
Definition shrinks (b : batch) v := capacity v <? held v + size b.
Definition shrunk v := with_subtreaps (shrink sub (subs_last v) (subtreaps v)) v.
Definition overflows (b : batch) v :=
  shrinks b v && negb (has_spare (capacity v) (held (shrunk v)) (size b)).
Definition passing_by (b : batch) :=
  if level_capacity z <? size b then size (keys_before (staying b) b) else 0.
Definition cells_down (b : batch) v :=
  if overflows b v then size (level_drain sub (shrunk v)) + passing_by b else 0.

Lemma place_counts b v : good_batch b -> valid v -> let v' := place sub next z last b v in
  held v' <= size b + held v /\ capacity v' = capacity v.
Proof.
  intros G V. destruct (place_becomes LS LB z last b v G V) as (_ & _ & R%fewer_cells).
  rewrite cells_stack in R. split; [exact R|]. unfold place, deliver.
  destruct (_ || _); [destruct (_ <? _)|]; auto; now destruct (hd _ _).
Qed.

Lemma overflow_counts b v : 2 <= level_capacity z -> good_batch b -> valid v ->
  let v' := overflow sub next z last b v in
  0 <= passing_by b /\ passing_by b + held v' <= size b /\ held v' <= level_capacity z /\
    capacity v' = level_capacity z.
Proof.
  intros Two G [V _]%(flush_down_ok LS LB z). unfold overflow, passing_by.
  change (capacity (flush_down _ _ _ _ _)) with (level_capacity z).
  destruct (_ <? _) eqn:E; cbv zeta.
  - destruct (insert_ok LB (good_before (staying b) b G) (proj1 (proj2 V))) as [V2 _].
    edestruct (place_counts (keys_from (staying b) b)) as [H ->];
      [now apply good_from|apply (bare_valid LS LB z last LOWEST _ V2); now intros|].
    change (held (bare _ _ _)) with 0 in H. cbn [capacity bare].
    assert (Most : size b - 2 <= size (keys_before (staying b) b)).
    { pose proof (piece_exact (size b - 2) b G) as P. unfold staying.
      destruct (key_after _ b); cbn [or_else]; lia. }
    pose proof (size_sides (staying b) b); lia.
  - destruct (place_counts b _ G V) as [H ->]. change (held (flush_down _ _ _ _ _)) with 0 in H.
    cbn [capacity flush_down bare]; lia.
Qed.

Theorem a_batch_pays_for_shrinks_and_overflows b v :
  2 <= level_capacity z <= capacity v -> good_batch b -> valid v ->
  let v' := level_insert sub next z last b v in
  capacity v * Z.b2z (shrinks b v) + 2 * capacity v * Z.b2z (overflows b v) + 4 * held v'
    <= 4 * held v + 8 * size b /\
  cells_down b v + held v' <= held v + size b /\
  held v' <= capacity v' /\ level_capacity z <= capacity v'.
Proof.
  intros [Two Least] G V. pose proof (size_positive b). unfold level_insert, cells_down, overflows.
  fold (shrinks b v) (shrunk v). destruct (shrinks b v) eqn:E; unfold shrinks in E; cbv zeta.
  2: { destruct (place_counts b v G V); cbn [andb Z.b2z]; lia. }
  destruct V as ((stop & [T R%fewer_cells]%(shrink_ok LS) & Stop) & V & A & F).
  assert (V' : valid (shrunk v)) by (unfold level_valid; splits; auto; now exists stop).
  change (held (shrunk v) <= held v) in R. clear Stop A F.
  pose proof (eq_refl : capacity (shrunk v) = capacity v) as C.
  rewrite C. destruct (has_spare _ _ _) eqn:Spare; unfold has_spare in Spare; cbn [andb negb Z.b2z].
  - destruct (place_counts b _ G V'); lia.
  - pose proof (overflow_counts b _ Two G V') as O; cbv zeta in O.
    destruct (level_drain_ok LS LB z last _ V') as [_ D%fewer_cells].
    change (size (level_drain sub (shrunk v)) <= held (shrunk v)) in D. lia.
Qed.
End Overflows.
