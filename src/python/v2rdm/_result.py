"""The outcome of a calculation, and what can be had from it."""

from __future__ import annotations

import math
import weakref
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._engine import Engine, ask
from ._errors import InputError
from ._problems import FilePath, absolute, plain
from ._progress import round_down
from ._protocol import Array, Message

Part = Literal["rdm", "cumulant", "non-cumulant"]


@dataclass(frozen=True)
class Component:
    """The component (lambda, mu) of the creation operators of some order that are irreducible under S, or under J.

    ``multiplet`` tells couplings of equal rank apart, from 0. ``index`` is the place in ``Result.components``.
    """

    order: int
    rank: float
    projection: float
    multiplet: int
    complete: bool
    index: int


class Result:
    """An energy with its RDMs, over the active orbitals. It is plain data, which pickles and outlives the engine.

    Energies are in hartree and include the constant. What does not apply, or is not in a loaded file, is None.

    status: "converged", "iteration-limit", "time-limit", "stalled" or "cancelled".
    energy: that of the RDMs. Unless the run converged, it is only where it stopped.
    lower_bound: certified whatever the status: not above the exact energy of this spin and irrep.
    upper_bound, upper_bound_method, upper_bound_determinants: the other side of a bracket.
    spin, ms, j: the quantum numbers that were imposed. s_squared: <S^2>.
    conditions, method, iterations, seconds, determinants: how it was found.
    norb, nelec, ecore, h1, h2: the Hamiltonian of the RDMs; over spin orbitals unless it is restricted.
    frozen_orbitals, active_orbitals: those of the input, from 0, that an active space took.
    orbital_rotation: after CASSCF, row p is final orbital p over the input's.

    A lattice with a closed direction forms its RDMs and h2, which are over the sites, only when they are first used.
    """

    # For such a lattice, until then, the request that makes them.
    _waves: Message | None = None

    # What the engine has reported, under the keys of the tool's JSON. A file or an older pickle has only contents.
    _values: Message | None = None

    def __init__(self, reply: Message) -> None:
        self._contents: Message = reply["contents"]
        self._values = reply.get("values")
        self._start: tuple[Engine, int] | None = None
        occupations = self._value("natural_occupations")
        self._occupations: Array | None = None if occupations is None else np.array(occupations, dtype=float)
        problem = self._contents.get("problem", {})

        self.status: str | None = self._value("status")
        self.energy: float = float(self._contents["result"].get("energy", "nan"))
        self.dual_energy = self._number("dual_energy")
        self.lower_bound = self._number("lower_bound")
        self.upper_bound = self._number("upper_bound")
        self.upper_bound_method: str | None = self._value("upper_bound_method")
        self.upper_bound_determinants: int | None = self._value("upper_bound_determinants")
        self.spin = self._number("spin")
        self.ms = self._number("ms")
        self.j = self._number("j")
        self.s_squared = self._number("s_squared")

        # A file has the conditions in place of the solver.
        theory = self._contents["result"].get("method")
        self.conditions: str | None = None if theory == "fci" else theory
        self.method: str | None = "fci" if theory == "fci" else (self._values or {}).get("method")
        self.iterations: int | None = self._value("iterations")
        self.seconds = self._number("solve_seconds")
        self.determinants: int | None = self._value("determinants")
        self.norb: int | None = problem.get("norb")
        self.nelec: int | None = problem.get("nelec")
        self.ecore = float(problem["constant"]) if "constant" in problem else None
        self.h1: Array | None = problem.get("h1")
        self.h2 = problem.get("h2")
        self.frozen_orbitals: list[int] | None = reply.get("frozen_orbitals")
        self.active_orbitals: list[int] | None = reply.get("active_orbitals")
        self.orbital_rotation: Array | None = self._contents.get("orbital_rotation")

    def __repr__(self) -> str:
        parts = [f"{self.conditions or self.method}, {self.status}", f"energy {self.energy:.7f}"]
        if self.lower_bound is not None:
            parts.append(f"lower bound {round_down(self.lower_bound):.6f}")
        if self.upper_bound is not None:
            parts.append(f"upper bound {-round_down(-self.upper_bound):.6f}")
        if self.refined_energy is not None:
            parts.append(f"refined, which is no bound, {self.refined_energy:.7f}")
        if self.correlated_energy is not None:
            parts.append(f"with AC0, which is no bound, {self.correlated_energy:.7f}")
        return f"<v2rdm.Result: {', '.join(parts)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_start": None}

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def h2(self) -> Array | None:
        """(pq|rs)."""
        self._expand()
        integrals: Array | None = vars(self)["h2"]
        return integrals

    @h2.setter
    def h2(self, integrals: Array | None) -> None:
        vars(self)["h2"] = integrals

    @property
    def energy_per_site(self) -> float | None:
        """For a lattice, as are the next five; otherwise None."""
        return self.energy / self.norb if self.norb and "lattice" in self._contents else None

    @property
    def lower_bound_per_site(self) -> float | None:
        if self.lower_bound is None or not self.norb or "lattice" not in self._contents:
            return None
        return math.nextafter(self.lower_bound / self.norb, -math.inf)

    @property
    def double_occupancy(self) -> float | None:
        """<n(i alpha) n(i beta)>, averaged over the sites. Like all but the energy, it is an estimate and no bound."""
        pairs: float | None = self._contents.get("lattice", {}).get("double_occupancy")
        return pairs

    @property
    def momentum_distribution(self) -> Array | None:
        """n(k), from 0 to 2, in the lattice's shape. Index j is k = 2 pi j / L, or if antiperiodic (2j + 1) pi / L."""
        return self._over_the_zone("momentum_distribution")

    @property
    def spin_structure_factor(self) -> Array | None:
        """The sum of exp(iq(ri - rj)) <Si . Sj> over the sites i and j, divided by their number; q = 2 pi j / L."""
        return self._over_the_zone("spin_structure_factor")

    @property
    def charge_structure_factor(self) -> Array | None:
        """The same of <ni nj> - <ni> <nj>."""
        return self._over_the_zone("charge_structure_factor")

    @property
    def irrep(self) -> int | None:
        """The irrep that was imposed, numbered as the labels of the orbitals were."""
        return self._integer("irrep")

    @property
    def irrep_name(self) -> str | None:
        """Its name, if the point group is known."""
        name: str | None = self._value("irrep_name")
        return name

    @property
    def irrep_loose(self) -> bool:
        """Whether lower states have mixed in: the bound then holds, but the RDMs are not those of the state."""
        return bool(self._value("irrep_loose"))

    @property
    def certificate(self) -> str | None:
        """The file with the proof of ``lower_bound``, if one was written. It is about ``h1``, ``h2`` and ``ecore``."""
        path: str | None = self._value("certificate")
        return path

    @property
    def root(self) -> int | None:
        """From ``fci`` with ``roots``, the number of states below it."""
        return self._integer("root")

    @property
    def upper_bound_states(self) -> int | None:
        """If DMRG gave the upper bound, the most spin multiplets that it kept on a bond."""
        return self._integer("upper_bound_states")

    @property
    def refined_energy(self) -> float | None:
        """With ``refine``, an estimate of the exact energy, and no bound. None if a warning has refused it."""
        return self._number("refined_energy")

    @property
    def refinement(self) -> float | None:
        """What that adds to ``energy``."""
        return self._number("refinement")

    @property
    def refinement_spread(self) -> float | None:
        """How far it moves with an inner space of another size: a guide to its error, which can be larger."""
        return self._number("refinement_spread")

    @property
    def inner_orbitals(self) -> int | None:
        """The natural orbitals in which it ran FCI."""
        return self._integer("inner_orbitals")

    @property
    def correlation_energy(self) -> float | None:
        """What ``correlation`` adds to ``energy``. None if it was not asked for, or a warning has refused it."""
        return self._number("correlation_energy")

    @property
    def correlated_energy(self) -> float | None:
        """The sum of the two, with any ``refinement``. It is an estimate, and no bound."""
        return self._number("correlated_energy")

    @property
    def orbital_entropies(self) -> Array:
        """For each orbital, -sum w ln w over its four states: from 0 to ln 4."""
        return self._array("entropies")

    @property
    def dm1(self) -> Array:
        """dm1[p, q] = <q+ p>, summed over spin. Its trace is N."""
        return self._stored("dm1")

    @property
    def dm2(self) -> Array:
        """dm2[p, q, r, s] = <p+ r+ s q>, summed over spin, with the trace N(N - 1).

        The energy is ecore + einsum("pq,qp", h1, dm1) + einsum("pqrs,pqrs", h2, dm2) / 2.
        """
        return self._stored("dm2")

    @property
    def dm1s(self) -> tuple[Array, Array]:
        """The 1-RDM by spin: (alpha, beta)."""
        return self._stored("dm1a"), self._stored("dm1b")

    @property
    def dm2s(self) -> tuple[Array, Array, Array]:
        """The 2-RDM by spin: (aa, ab, bb). In ab, p and q are alpha."""
        return self._stored("dm2aa"), self._stored("dm2ab"), self._stored("dm2bb")

    @property
    def natural_occupations(self) -> Array:
        """Descending; from 0 to 2, or from 0 to 1 for unrestricted orbitals and spinors."""
        if self._occupations is None:
            self._occupations = np.array(self.analyze()["natural_occupations"], dtype=float)
        return self._occupations

    def rdm(self, order: int = 2, *, spin_summed: bool = False) -> Array:
        """An RDM over spin orbitals (2i is i alpha, 2i + 1 is i beta) or spinors, or summed over spin.

        The indices are in the order of ``dm1`` and ``dm2``, and [p, q, r, s, t, u] is <p+ r+ t+ u s q>.
        """
        return self._array("tensor", part="rdm", order=order, spin_summed=spin_summed)

    def cumulant(self, order: int = 2, *, spin_summed: bool = False) -> Array:
        """The part of ``rdm`` that lower orders do not determine, in the same form. It is zero for a determinant."""
        return self._array("tensor", part="cumulant", order=order, spin_summed=spin_summed)

    def components(self, order: int = 2, *, complete: bool = False) -> list[Component]:
        """What cuts a matrix into blocks: one spin coupling of each rank, or if ``complete`` all, orthonormal."""
        listed = self._ask("components", order=order, complete=complete)
        return [Component(order, **entry, complete=complete, index=index) for index, entry in enumerate(listed)]

    def block(self, left: Component, right: Component | None = None, *, part: Part = "rdm") -> Array:
        """The matrix <C(left) C(right)+> of an RDM, of its cumulant, or of the rest; by default right is left.

        Under spin, row i n + j is the operator C_ij of n orbitals, and so on for higher orders.
        """
        right = right or left
        if (left.order, left.complete) != (right.order, right.complete):
            raise InputError("The two components are of different sets; take both from one call of components.")
        sides = {"left": left.index, "right": right.index}
        return self._array("block", part=part, order=left.order, complete=left.complete, **sides)

    def analyze(self) -> dict[str, Any]:
        """What ``v2rdm analyze --json`` prints: trace conditions, lowest eigenvalues, spin correlations and more."""
        report: dict[str, Any] = self._ask("analyze")
        del report["input"]
        return report

    def save(self, path: FilePath) -> None:
        """Writes a result file, atomically, as ``--save`` does."""
        self._ask("save", path=absolute(path))

    def _value(self, name: str) -> Any:
        return (self._values or self._contents["result"]).get(name)

    def _number(self, name: str) -> float | None:
        value = self._value(name)
        return None if value is None else float(value)

    def _integer(self, name: str) -> int | None:
        value = self._value(name)
        return None if value is None else int(value)

    def _keep_as_start(self, engine: Engine, number: int) -> None:
        self._start = (engine, number)
        weakref.finalize(self, engine.tell, "release", number).atexit = False

    def _over_the_zone(self, name: str) -> Array | None:
        lattice = self._contents.get("lattice")
        return None if lattice is None else np.reshape(lattice[name], lattice["shape"].astype(int))

    def _expand(self) -> None:
        if self._waves is not None:
            self._contents = self._contents | ask(self._waves)
            self.h2 = self._contents["problem"]["h2"]
            self._waves = None

    def _stored(self, name: str) -> Array:
        self._expand()
        if name not in self._contents["rdm"]:
            needs = "a conserved M" if name[-1] in "ab" else "orbitals that both spins share"
            raise InputError(f"That form of the RDMs needs {needs}; use rdm(1) and rdm(2).")
        array: Array = self._contents["rdm"][name]
        return array

    def _ask(self, operation: str, **details: object) -> Any:
        self._expand()
        checked = {name: plain(name, value) for name, value in details.items()}
        return ask({"operation": operation, "contents": self._contents, **checked})

    def _array(self, operation: str, **details: object) -> Array:
        array: Array = self._ask(operation, **details)
        return array


def load(path: FilePath) -> Result:
    """Reads a file of ``Result.save`` or ``--save``, or your own RDMs in that layout."""
    return Result({"contents": ask({"operation": "load", "path": absolute(path)})})
