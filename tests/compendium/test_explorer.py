from hydratelib.compendium.explorer import Explorer


def test_sliders_redraw_the_explorer():
    explorer = Explorer({})
    picture = explorer.image.value
    assert set(explorer.curve.structure) == {"sI"}
    explorer.gas["C3H8"].value = 5
    assert "sII" in explorer.curve.structure and explorer.image.value != picture
    warm = explorer.curve.T[-1]
    explorer.dose.value = 30
    assert explorer.curve.T[-1] < warm - 5
