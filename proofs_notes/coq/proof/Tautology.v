(** [tautology] decides a goal about booleans by cases, from all such facts in the context. *)
From Coq Require Import List Bool Lia Arith.
Import ListNotations.

Inductive term :=
  Atom (n : nat) | Const (b : bool) | Not (a : term) | And (a b : term) | Or (a b : term).
Inductive claim :=
  Equal (a b : term) | Implies (p q : claim) | Both (p q : claim) | Either (p q : claim).

Fixpoint value (atoms : list bool) (t : term) :=
  match t with
  | Atom n => nth n atoms false
  | Const b => b
  | Not a => negb (value atoms a)
  | And a b => value atoms a && value atoms b
  | Or a b => value atoms a || value atoms b
  end.
Fixpoint meaning (atoms : list bool) (c : claim) : Prop :=
  match c with
  | Equal a b => value atoms a = value atoms b
  | Implies p q => meaning atoms p -> meaning atoms q
  | Both p q => meaning atoms p /\ meaning atoms q
  | Either p q => meaning atoms p \/ meaning atoms q
  end.
Fixpoint as_term (c : claim) :=
  match c with
  | Equal a b => Or (And a b) (And (Not a) (Not b))
  | Implies p q => Or (Not (as_term p)) (as_term q)
  | Both p q => And (as_term p) (as_term q)
  | Either p q => Or (as_term p) (as_term q)
  end.
Lemma as_term_means atoms c : value atoms (as_term c) = true <-> meaning atoms c.
Proof.
  induction c; cbn; [destruct (value atoms a), (value atoms b); cbn; intuition|..];
    rewrite <- IHc1, <- IHc2; destruct (value atoms (as_term c1)); cbn; intuition.
Qed.

Definition not_ (a : term) := match a with Const b => Const (negb b) | _ => Not a end.
Definition and_ (a b : term) :=
  match a, b with Const c, t | t, Const c => if c then t else Const false | _, _ => And a b end.
Definition or_ (a b : term) :=
  match a, b with Const c, t | t, Const c => if c then Const true else t | _, _ => Or a b end.
Fixpoint assume (n : nat) (c : bool) (t : term) :=
  match t with
  | Atom m => if m =? n then Const c else t
  | Const _ => t
  | Not a => not_ (assume n c a)
  | And a b => and_ (assume n c a) (assume n c b)
  | Or a b => or_ (assume n c a) (assume n c b)
  end.
Lemma assume_value atoms n t : value atoms (assume n (nth n atoms false) t) = value atoms t.
Proof.
  induction t as [m| | | |]; cbn; [now destruct (Nat.eqb_spec m n) as [->|]|auto|..].
  1: rewrite <- IHt; now destruct (assume _ _ t).
  all: rewrite <- IHt1, <- IHt2; destruct (assume _ _ t1) as [|[]| | |],
    (assume _ _ t2) as [|[]| | |];
    cbn; now rewrite ?andb_true_r, ?andb_false_r, ?orb_true_r, ?orb_false_r.
Qed.

(** An atom of the conjunct that has the fewest cases, and about how many those are. *)
Fixpoint choose (wanted : bool) (t : term) : nat * nat :=
  let join (both : bool) (a b : nat * nat) :=
    if both then (if snd a <=? snd b then a else b) else (fst a, snd a + snd b) in
  match t with
  | Atom n => (n, 1)
  | Const _ => (0, 50)
  | Not a => choose (negb wanted) a
  | And a b => join wanted (choose wanted a) (choose wanted b)
  | Or a b => join (negb wanted) (choose wanted a) (choose wanted b)
  end.
Fixpoint never (depth : nat) (t : term) :=
  match t, depth with
  | Const c, _ => negb c
  | _, O => false
  | _, S depth =>
      let n := fst (choose true t) in
      if never depth (assume n true t) then never depth (assume n false t) else false
  end.
Lemma never_value atoms depth : forall t, never depth t = true -> value atoms t = false.
Proof.
  induction depth as [|depth IH]; intros t H; [destruct t as [|[]| | |]; easy|].
  assert (C : t = Const false \/ exists n, forall c, never depth (assume n c t) = true).
  { destruct t as [|[]| | |]; auto; try easy; apply andb_prop in H as []; right; eexists;
      intros []; eauto. }
  destruct C as [->|[n C]]; auto. rewrite <- (assume_value atoms n); auto.
Qed.

Fixpoint follows (depth : nat) (given : term) (c : claim) :=
  match c with
  | Implies p q => follows depth (And (as_term p) given) q
  | Both p q => follows depth given p && follows depth given q
  | _ => never depth (And (Not (as_term c)) given)
  end.
Lemma always_means c atoms : follows (2 + length atoms) (Const true) c = true -> meaning atoms c.
Proof.
  generalize (2 + length atoms), (eq_refl : value atoms (Const true) = true).
  generalize (Const true).
  induction c; intros given depth G; cbn [follows].
  1, 4: intros H%(never_value atoms); apply as_term_means;
    cbn [value] in H; now rewrite G, andb_true_r, negb_false_iff in H.
  - intros H P%as_term_means. apply IHc2 with (2 := H). cbn; now rewrite P.
  - intros []%andb_prop; split; eauto.
Qed.

Ltac place_of a atoms :=
  lazymatch atoms with
  | [] => constr:((O, [a]))
  | a :: _ => constr:((O, atoms))
  | ?b :: ?rest => lazymatch place_of a rest with (?n, ?rest) => constr:((S n, b :: rest)) end
  end.
Ltac read_two read make a b atoms :=
  lazymatch read a atoms with (?a, ?atoms) =>
  lazymatch read b atoms with (?b, ?atoms) => constr:((make a b, atoms)) end end.
Ltac read_term t atoms :=
  lazymatch t with
  | true => constr:((Const true, atoms))
  | false => constr:((Const false, atoms))
  | negb ?a => lazymatch read_term a atoms with (?a, ?atoms) => constr:((Not a, atoms)) end
  | ?a && ?b => read_two read_term And a b atoms
  | ?a || ?b => read_two read_term Or a b atoms
  | _ => lazymatch place_of t atoms with (?n, ?atoms) => constr:((Atom n, atoms)) end
  end.
Ltac read_claim p atoms :=
  lazymatch p with
  | @eq bool ?a ?b => read_two read_term Equal a b atoms
  | ?p -> ?q => read_two read_claim Implies p q atoms
  | ?p /\ ?q => read_two read_claim Both p q atoms
  | ?p \/ ?q => read_two read_claim Either p q atoms
  end.
Ltac is_claim p :=
  lazymatch p with
  | @eq bool _ _ => idtac
  | ?p -> ?q => is_claim p; is_claim q
  | ?p /\ ?q => is_claim p; is_claim q
  | ?p \/ ?q => is_claim p; is_claim q
  end.

Ltac revert_claims := repeat match goal with H : ?p |- _ => is_claim p; revert H end.
Ltac by_cases :=
  lazymatch goal with |- ?p => lazymatch read_claim p (@nil bool) with (?c, ?atoms) =>
    refine (always_means c atoms _); vm_compute; reflexivity end end.
Ltac tautology := revert_claims; by_cases.
