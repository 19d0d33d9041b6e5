"""For the contracts of `kernels.cascade`."""

from xtreap_proofs.kernels.aid import Aid, Fact, Loop
from xtreap_proofs.kernels.aids.multiset import DIGIT_FACTS

TIMES_WITHIN = Fact("a b c", "b <= 0 or (a * b <= c) == (a <= c // b)", on="integers")

sample = Aid(
    hints="""
        ONE_MORE(0, step)
        TIMES_WITHIN(1, step, max(guide_end - guide - 1, 0))
    """,
    loops=[
        Loop(
            """
            out == out_0 + 1 + turns and turns <= more and accesses == 1 + 2 * turns
            guide < entry == guide + (out - out_0) * step
            (entry < guide_end) == (turns < more)
            sampled(cells, out)
            """,
            decreases="guide_end - entry",
            hints="""
            ONE_MORE(previous(out) - out_0, step)
            TIMES_WITHIN(out - out_0, step, max(guide_end - guide - 1, 0))
            """,
        )
    ],
)

weave = Aid(
    hints="TIMES_WITHIN(1, stride, max(end - start - 1, 0))",
    loops=[
        Loop(
            """
            ahead_0 < ahead <= ahead_end and marked(ahead - 1, ELEMENT)
            0 <= turns - (ahead - ahead_0 - 1) <= strides
            start == start_0 + (turns - (ahead - ahead_0 - 1)) * stride
            (start + stride < end) == (turns - (ahead - ahead_0 - 1) < strides)
            guide <= out <= guide + ENTRY * turns and (out - guide) % ENTRY == 0
            accesses <= 3 + 5 * turns
            cells[out] == (start, key) and pointer == old[ahead - 1][0]
            safe(cells, out) and points(cells, out, ahead - 1)
            out == guide or start + stride >= end or key <= old[start + stride - 1][KEY]
            out == guide or ahead == ahead_end or key <= old[ahead][KEY]
            woven(cells, out, -1)
            """,
            decreases="strides + ahead_end - ahead_0 - turns",
            hints="""
            ONE_MORE(previous(turns - (ahead - ahead_0 - 1)), stride)
            ONE_MORE(turns - (ahead - ahead_0 - 1), stride)
            TIMES_WITHIN(turns - (ahead - ahead_0 - 1) + 1, stride, max(end - start_0 - 1, 0))
            """,
        )
    ],
)

note_hit = Aid(
    loops=[
        Loop(
            """
            first + turns == last <= end and accesses == 2 * turns
            turns == 0 or found
            every(cells, first, last, lambda cell: is_wanted(cell, key, tombstone))
            """,
            decreases="end - last",
        )
    ],
)

_ONE_MORE_RUN = """
            hits == previous(hits) + found(turns - 1)
            not found(turns - 1) or cells[previous(hits)] == hit_of(turns - 1)
            spanned(cells, hits_0, previous(hits)) == previous(spanned(cells, hits_0, hits))
            all(
                same(cells[hits_0 + hits_in(i)], previous(cells)[hits_0 + hits_in(i)])
                for i in range(turns - 1)
                if marked(i, PART) and found(i)
            )
"""

search_stack = Aid(
    hints="marked(length, LENGTH) and marked(DIGITS, PART)",
    final_hints="""
        all(not found(i) for i in range(DIGITS) if marked(i, PART) and length < 1 << 3 * i)
        by_induction(
            all(
                marked(i - 1, PART) and marked(i, PART)
                and (
                    unit > 1 << 3 * i
                    or hits_in(i) == result - hits_0
                    and count_matches(first_of, last_of, key, i) == spanned(cells, hits_0, result)
                )
                for i in range(DIGITS + 1)
            ),
            i - 1,
        )
    """,
    facts=DIGIT_FACTS,
    compares_sums=True,
    loops=[
        Loop(
            """
            turns <= DIGITS and unit == 1 << 3 * turns and marked(turns, PART)
            searched(cells, turns, hits)
            """,
            decreases="DIGITS - turns",
            hints=_ONE_MORE_RUN,
        )
    ],
)

search_guides = Aid(
    compares_sums=True,
    loops=[
        Loop(
            """
            turns <= runs and marked(turns, PART) and entry == came(key, turns)
            searched(cells, turns, hits)
            """,
            decreases="runs - turns",
            hints="""
            first == first_of(key, turns - 1) and end == buffer_end(key, turns - 1)"""
            + _ONE_MORE_RUN,
        ),
        Loop(
            """
            entry == before(entry) + ENTRY * turns <= left(key, outer)
            marked(entry + ENTRY, SLOT)
            """,
            decreases="left(key, outer) - entry",
        ),
        Loop(
            "before(first) <= first <= first_of(key, outer)",
            decreases="first_of(key, outer) - first",
        ),
    ],
)

count_hits = Aid(
    loops=[Loop("0 <= count == spanned(cells, hits, hit) and accesses == turns")],
)

gather_hits = Aid(
    loops=[
        Loop("""
            out_0 <= out == out_0 + spanned(old, hits, hit)
            accesses == turns + 2 * (out - out_0)
            marked(hit, RUN) and all_gathered(cells, hit)
            has_hits(cells, out, hit) and only_gathered(cells, out)
        """),
        Loop("""
            out == before(out) + turns and accesses == before(accesses) + 2 * turns
            all_gathered(cells, hit) and gathered(cells, hit, at)
            marked(at, ELEMENT) and only_gathered(cells, out)
            has_hits(cells, out, hit) and has_all(cells, out, first, at)
        """),
    ],
)

strike_hits = Aid(
    loops=[Loop("accesses == 3 * turns and marked(hit, PART) and struck(cells, hit)")],
)
