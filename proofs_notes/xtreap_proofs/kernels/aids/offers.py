"""For the contracts of `kernels.offers`."""

from xtreap_proofs.kernels.aid import Aid

add_floats = Aid(
    on_bits=True,
    deep="is_float_sum(first, second, result)",
)
