"""For the contracts of `kernels.arcs`."""

from xtreap_proofs.kernels.aid import Aid, Loop

distribute = Aid(
    loops=[
        Loop("accesses == turns and counted(cells, 0, digit, lambda d: 0)"),
        Loop("""
            accesses == before(accesses) + 3 * turns
            at == end or marked(field(old[at]), PART)
            counted(cells, 0, mask + 1, lambda d: equal(d, at))
            below(0, at) == 0 and below(mask + 1, at) == turns
            all(
                below(d, at) + equal(d, at) == below(e, at)
                if e == d + 1
                else below(d, at) + equal(d, at) <= below(e, at)
                for d in range(mask + 1)
                for e in range(d + 1, mask + 2)
                if marked(d, PART) and marked(e, PART)
            )
        """),
        Loop("""
            accesses == before(accesses) + 2 * turns
            marked(digit, PART) and marked(mask + 1, PART) and out == out_0 + below(digit, end)
            counted(cells, 0, digit, lambda d: out_0 + below(d, end))
            counted(cells, digit, mask + 1, lambda d: equal(d, end))
        """),
        Loop(
            """
            accesses == before(accesses) + 4 * turns
            at == end or marked(field(old[at]), PART)
            counted(cells, 0, mask + 1, lambda d: out_0 + below(d, end) + equal(d, at))
            placed(cells, at)
        """,
            hints="""
            place == out_0 + below(field(old[at - 1]), end) + equal(field(old[at - 1]), at - 1)
            out_0 <= place < out_end
            all(
                equal(d, at) == equal(d, at - 1) + (d == field(old[at - 1]))
                for d in range(mask + 1)
                if marked(d, PART)
            )
            all(
                out_0 <= out_0 + below(field(old[a]), end) + equal(field(old[a]), a) < out_end
                and out_0 + below(field(old[a]), end) + equal(field(old[a]), a) != place
                for a in range(start, at - 1)
                if marked(a, ELEMENT) and marked(field(old[a]), PART)
            )
        """,
        ),
    ],
)

index_lists = Aid(
    loops=[
        Loop("""
            start_0 <= start <= end and accesses <= start - start_0 + 2 * turns
            every(old, start_0, start, lambda cell: field(cell) < vertex)
            every(old, start, end, lambda cell: field(cell) >= vertex)
            listed(cells, index + vertex)
        """),
        Loop(
            """
            first + turns == start <= end and accesses == before(accesses) + turns
            every(old, first, start, lambda cell: field(cell) == vertex)
            """,
            decreases="end - start",
        ),
    ],
)

announce = Aid(
    loops=[
        Loop(
            """
            start_0 <= start <= end and out_0 <= out <= out_end and marked(start, RUN)
            announced(cells, out, start, start)
            """,
            decreases="end - start",
        ),
        Loop("""
            before(out) <= out <= before(out) + turns and marked(at, ELEMENT)
            announced(cells, out, start, start + 1) and sent(cells, out, first, at)
        """),
    ],
)

flag = Aid(
    loops=[Loop("accesses == 2 * turns and marked(at, RUN) and flagged(cells, at)")],
)

drop_flagged = Aid(
    loops=[
        Loop("""
            start <= out <= at and accesses <= 3 * turns and marked(at, RUN)
            unchanged(cells, old, at, end) and selection(cells, start, out, old, start, at, clear)
        """)
    ],
)

adopt = Aid(
    loops=[
        Loop("""
            offers_0 <= offers <= offers_end and accesses <= 3 * turns + offers - offers_0
            at == end or every(old, offers_0, offers, lambda offer: target(offer) < target(old[at]))
            unchanged(cells, old, at, end) and adopted(cells, at)
        """),
        Loop(
            """
            before(offers) + turns == offers <= offers_end and accesses == before(accesses) + turns
            every(old, offers_0, offers, lambda offer: target(offer) <= target(old[at]))
            none_fits(old[at], offers_0, offers)
            unchanged(cells, old, at, end) and adopted(cells, at)
            """,
            decreases="offers_end - offers",
        ),
    ],
)
