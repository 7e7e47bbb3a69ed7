"""The error model behind the range, on made-up days whose errors are known."""

import numpy as np
import pytest

from enficc.uncertainty.resampling import fit_errors


def days(seed, size_of, count=3650, lasting=1):
    generator = np.random.default_rng(seed)
    predicted = 100 + 20 * np.sin(np.arange(count) / 58) + generator.uniform(-30, 30, count)
    return predicted + size_of(predicted) * np.repeat(generator.standard_normal(count), lasting)[:count], predicted


def month_error(model, predicted_kwh):
    return model.error * model.scale_kwh(np.array([predicted_kwh]))[0]


@pytest.mark.parametrize(("at_70", "at_130"), [(12, 3), (3, 12)])
def test_the_size_of_the_error_comes_from_days_of_like_energy(at_70, at_130):
    def size_of(predicted):
        return np.interp(predicted, [85, 115], [at_70, at_130])

    measured, predicted = days(0, size_of, count=36_500)
    model = fit_errors(measured, predicted)
    assert month_error(model, 70) / month_error(model, 130) == pytest.approx(at_70 / at_130, rel=0.05)
    usual_month = np.sqrt(np.mean(size_of(predicted) ** 2) / 30)
    assert model.error * model.scale_kwh(predicted).mean() == pytest.approx(usual_month, rel=0.1)


def test_errors_that_last_count_for_more_in_a_month():
    brief, lasting = (fit_errors(*days(1, lambda predicted: 5, lasting=length)) for length in (1, 10))
    assert month_error(lasting, 100) / month_error(brief, 100) == pytest.approx(3, rel=0.2)


def test_the_doubt_about_the_line_is_the_scatter_of_lines_from_one_year_to_another():
    models = [fit_errors(*days(seed, lambda predicted: 5, count=365)) for seed in range(200)]
    stated = np.mean([model.error * np.linalg.norm(model.line_spread[1]) for model in models])
    assert np.std([model.line[1] for model in models]) == pytest.approx(stated, rel=0.2)


@pytest.mark.parametrize("predicted", [np.zeros(365), np.full(365, 80.0), np.linspace(50, 90, 30)])
def test_exact_days_leave_the_prediction_as_it_is(predicted):
    model = fit_errors(predicted, predicted)
    assert [*model.line, month_error(model, 60)] == pytest.approx([0, 1, 0], abs=1e-6)


def test_a_short_overlap_does_not_look_exact():
    assert month_error(fit_errors(*days(2, lambda predicted: 5, count=31)), 100) > 5 / 30**0.5
