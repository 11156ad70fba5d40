"""Arrays in other conventions give the right energy or a complaint, and a complaint's advice does no harm."""

import functools
import re
import warnings

import numpy as np
import pytest

import v2rdm

ELECTRONS = 4  # In three orbitals that is two holes, for which DQG is exact.


def molecule_like(size=3):
    """h[p, q] and (pq|rs) of soft Coulomb repulsion on a line, in the eigenvectors of h."""
    points = np.linspace(-6, 6, 61)
    kinetic = (2 * np.eye(61) - np.eye(61, k=1) - np.eye(61, k=-1)) / (2 * 0.2**2)
    wells = -1.3 / np.hypot(points + 1, 1) - 1 / np.hypot(points - 1, 1)
    levels, orbitals = np.linalg.eigh(kinetic + np.diag(wells))
    densities = np.einsum("xp,xq->pqx", orbitals[:, :size], orbitals[:, :size])
    repulsion = 1 / np.hypot(points[:, None] - points, 1)
    return np.diag(levels[:size]), np.einsum("pqx,xy,rsy->pqrs", densities, repulsion, densities)


def over_spin_orbitals(h1, h2):
    return np.kron(h1, np.eye(2)), np.kron(h2, np.einsum("pq,rs->pqrs", np.eye(2), np.eye(2)))


def in_complex_orbitals(h1, h2):
    random = np.random.default_rng(1)
    u = np.linalg.qr(random.normal(size=h1.shape) + 1j * random.normal(size=h1.shape))[0]
    return u.conj().T @ h1 @ u, np.einsum("pqrs,pa,qb,rc,sd->abcd", h2, u.conj(), u, u.conj(), u)


def exact_energy(h1, h2):
    """By diagonalising in Fock space, with the annihilators of Jordan and Wigner."""
    h1, h2 = over_spin_orbitals(h1, h2)
    size = len(h1)
    factors = [[np.diag([1, -1])] * p + [np.eye(2, k=1)] + [np.eye(2)] * (size - p - 1) for p in range(size)]
    lower = np.array([functools.reduce(np.kron, row) for row in factors])
    hop = np.einsum("pji,qjk->pqik", lower, lower)
    matrix = np.einsum("pq,pqik->ik", h1 - np.einsum("prrq->pq", h2) / 2, hop)
    matrix += np.einsum("pqrs,pqij,rsjk->ik", h2, hop, hop, optimize=True) / 2
    sector = np.einsum("ppii->i", hop) == ELECTRONS
    return np.linalg.eigvalsh(matrix[sector][:, sector])[0]


H1, H2 = molecule_like()
EXACT = pytest.approx(exact_energy(H1, H2), abs=1e-5)
SPIN_H1, SPIN_H2 = over_spin_orbitals(H1, H2)
PHYSICISTS = (0, 2, 1, 3)
OPENFERMION = (0, 2, 3, 1)  # Element [p, q, r, s] goes with p+ q+ r s.


def outcome(h1, h2, **options):
    """The energy, or the text of the refusal or warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", v2rdm.InputWarning)
        try:
            return v2rdm.solve(h1, h2, nelec=ELECTRONS, **options).energy
        except (v2rdm.InputError, v2rdm.InputWarning) as complaint:
            return str(complaint)


def assert_right_or_questioned(h1, h2, **options):
    found = outcome(h1, h2, **options)
    if isinstance(found, str) and "physicist_order=True" in found and not options.get("physicist_order"):
        found = outcome(h1, h2, **options, physicist_order=True)
    if isinstance(found, str):
        assert re.search("order|symmetr|convention|spin.orbital", found)
    else:
        assert found == EXACT


def test_spin_orbitals_in_physicists_order_are_not_taken_for_chemists():
    assert outcome(SPIN_H1, SPIN_H2, orbitals="spin-orbitals") == EXACT
    assert outcome(SPIN_H1, SPIN_H2.transpose(PHYSICISTS), orbitals="spin-orbitals", physicist_order=True) == EXACT
    assert_right_or_questioned(SPIN_H1, SPIN_H2.transpose(PHYSICISTS), orbitals="spin-orbitals")


def test_spin_orbitals_in_openfermions_order_are_not_solved_wrongly():
    assert_right_or_questioned(SPIN_H1, SPIN_H2.transpose(OPENFERMION) / 2, orbitals="spin-orbitals")


def test_antisymmetrised_integrals_are_not_counted_twice():
    direct = SPIN_H2.transpose(PHYSICISTS)
    antisymmetrised = direct - direct.transpose(0, 1, 3, 2)
    assert_right_or_questioned(SPIN_H1, antisymmetrised, orbitals="spin-orbitals", physicist_order=True)


def test_the_advice_for_complex_orbitals_does_not_lead_to_a_wrong_energy():
    h1, h2 = in_complex_orbitals(H1, H2)
    assert outcome(h1, h2) == EXACT
    assert_right_or_questioned(h1, h2.transpose(OPENFERMION))


def test_a_complex_type_does_not_hide_physicists_order():
    assert outcome(H1, H2.astype(complex)) == EXACT
    assert_right_or_questioned(H1, H2.transpose(PHYSICISTS).astype(complex))


def test_spin_orbitals_are_not_silently_taken_for_twice_as_many_spatial_ones():
    assert_right_or_questioned(SPIN_H1, SPIN_H2)


def test_a_refusal_does_not_advise_the_keyword_that_was_given():
    found = outcome(H1, H2.transpose(OPENFERMION), physicist_order=True)
    assert "give physicist_order=True" not in found if isinstance(found, str) else found == EXACT


@pytest.mark.parametrize(
    ("options", "keyword"),
    [({"spin": 0, "ms": 1}, "ms"), ({"max_iterations": 0}, "max_iterations"), ({"frozen": 2, "active": 2}, "frozen")],
    ids=["ms", "max_iterations", "frozen"],
)
def test_messages_name_keywords_and_not_flags(options, keyword):
    message = outcome(H1, H2, **options)
    assert not re.search(r"--[a-z]", message)
    assert keyword in message


def test_messages_count_orbitals_from_zero():
    """Orbitals 1 and 2 are degenerate, and the active space takes one of them."""
    h1, h2 = np.diag([-1.0, 1.0, 1.0]), np.einsum("pq,rs->pqrs", np.eye(3), np.eye(3)) / 10

    with pytest.warns(v2rdm.InputWarning, match="degenerate") as caught:
        v2rdm.solve(h1, h2, nelec=2, cas=(2, 2))

    assert not re.search(r"\b3\b", " ".join(str(warning.message) for warning in caught))


def from_openfermion(two_body):
    """As the manual has it."""
    return (two_body + two_body.transpose(1, 0, 3, 2)).transpose(0, 3, 1, 2)


def test_the_manuals_conversion_from_openfermion():
    plain = SPIN_H2.transpose(OPENFERMION) / 2
    antisymmetric = plain - plain.transpose(1, 0, 2, 3)
    descending = np.tri(6, k=-1)
    normal_ordered = 2 * antisymmetric * np.multiply.outer(descending, descending)
    for two_body in (plain, normal_ordered):
        assert outcome(SPIN_H1, from_openfermion(two_body), orbitals="spin-orbitals") == EXACT


@pytest.mark.parametrize("order", [(0, 1, 2, 3), PHYSICISTS, OPENFERMION])
@pytest.mark.parametrize("claim", [False, True])
@pytest.mark.parametrize("form", ["real", "complex", "spin-orbitals", "spinors", "unrestricted", "antisymmetrised"])
def test_every_order_is_read_right_or_questioned(order, claim, form):
    h1, h2 = (H1, H2) if form == "real" else in_complex_orbitals(H1, H2)
    options = {"physicist_order": claim}
    if form not in ("real", "complex", "unrestricted"):
        h1, h2 = over_spin_orbitals(h1, h2)
        options["orbitals"] = "spin-orbitals" if form == "spin-orbitals" else "spinors"
    if form == "spinors":
        h1, h2 = in_complex_orbitals(h1, h2)
    if form == "antisymmetrised":
        h2 = h2 - h2.transpose(0, 3, 2, 1)
    h2 = h2.transpose(order)
    if form == "unrestricted":
        h1, h2 = (h1, h1), (h2, h2, h2)

    is_as_claimed = order == (PHYSICISTS if claim else (0, 1, 2, 3)) and form != "antisymmetrised"
    found = outcome(h1, h2, **options)
    assert found == EXACT if is_as_claimed else re.search("order|antisymmetri", found)


def test_all_alpha_before_all_beta_is_questioned():
    order = [0, 2, 4, 1, 3, 5]
    h1, h2 = SPIN_H1[np.ix_(order, order)], SPIN_H2[np.ix_(*[order] * 4)]
    assert 'orbitals="spinors"' in outcome(h1, h2)
    assert "alpha before all beta" in outcome(h1, h2, orbitals="spin-orbitals", spin=0)
    assert outcome(h1, h2, orbitals="spinors") == EXACT


def test_models_and_distant_fragments_raise_no_alarm():
    same, hopping = np.eye(4), -np.eye(4, k=1) - np.eye(4, k=-1)
    pairing = -0.3 * np.einsum("pr,qs->pqrs", same, same)
    neighbours = np.einsum("pq,rs,pr->pqrs", same, same, -hopping)
    fragments = np.einsum("ab,bc,cd,pqrs->apbqcrds", *[np.eye(2)] * 3, H2).reshape(6, 6, 6, 6)
    for h1, h2 in [(hopping, pairing.astype(complex)), (hopping, neighbours), (np.kron(np.eye(2), H1), fragments)]:
        assert isinstance(outcome(h1, h2, tolerance=1e-3), float)


def test_writing_a_file_warns_too(tmp_path):
    with pytest.warns(v2rdm.InputWarning, match="spin orbitals"):
        v2rdm.write_fcidump(tmp_path / "file", SPIN_H1, SPIN_H2, nelec=ELECTRONS)
