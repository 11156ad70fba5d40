"""These tests need the installed wheel. They compare with brute force in Fock space, and with outside programs."""

from pathlib import Path

import pytest

import v2rdm

DATA = Path(__file__).resolve().parents[2] / "data"


def pytest_configure(config):
    for category in ("v2rdm.InputWarning", "v2rdm.ConvergenceWarning"):
        config.addinivalue_line("filterwarnings", f"error::{category}")


@pytest.fixture(scope="session")
def data():
    return DATA


@pytest.fixture(scope="session")
def h4():
    """The arguments of solve for a chain of four hydrogen atoms."""
    exact = v2rdm.fci(DATA / "h4_chain.fcidump")
    return {"h1": exact.h1, "h2": exact.h2, "nelec": 4, "ecore": exact.ecore}
