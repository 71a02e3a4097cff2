from forageflow.support.notices import merged


def test_one_trouble_in_several_groups_is_one_warning():
    texts = [
        "The pool's step is too long for 'A', first in year 3. See it.",
        "The pool's step is too long for 'B', 'A', first in year 9. See it.",
        "'A' eats 'B'.",
        "'C' eats 'B'.",
        "It is short of 'A', in some draws.",
    ]
    assert merged(texts) == [*texts[2:], "The pool's step is too long for 'A', 'B'. See it."]
