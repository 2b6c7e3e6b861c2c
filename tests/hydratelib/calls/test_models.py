import pytest

import hydratelib as hl

THF = {"THF": 0.19}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"gas": "CH4", "model": "khan"}, "promoter='MCH'"),
        ({"gas": "CO2", "promoter": "MCH", "model": "khan"}, "no parameters for CO2"),
        ({"gas": "CH4", "promoter": "MCH", "aqueous": {"NaCl": 0.1}, "model": "khan"}, "no parameters for NaCl"),
        ({"gas": {"CH4": 0.5, "CO2": 0.5}, "model": "klauda_sandler"}, "single guests"),
        ({"gas": "CH4", "aqueous": {"MEG": 0.1}, "model": "klauda_sandler"}, "no parameters for MEG"),
        ({"gas": "H2", "model": "lattice_distortion"}, "needs THF"),
        ({"gas": "H2", "aqueous": THF, "model": "lattice_distortion:NTRL"}, "Did you mean NRTL"),
    ],
)
def test_a_model_refuses_what_it_would_ignore(given, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium(**given, p=5e6)
