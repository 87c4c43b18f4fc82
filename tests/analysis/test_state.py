"""Results never outlive the data and choices that made them."""

import gc
import weakref
from dataclasses import replace

import bathtub_core as bc
from bathtub_core.analysis.questions import Questions
from bathtub_core.analysis.state import SHARED, Analysis


def test_new_data_void_old_results():
    analysis = Analysis(fitted=True, fixed={"eta": 90}, questions=Questions(time=40))
    analysis.fit()
    analysis.use(bc.load_dataset("efron"))
    assert (analysis.fitted, analysis.fixed, analysis.questions.time, analysis.fit().data.n) == (False, {}, None, 51)


def test_a_result_is_remembered_under_its_arguments():
    analysis = Analysis(model="weibull")
    first = analysis.fit()
    analysis.fixed = {"shape": 2.0}
    assert analysis.fit().params["shape"] == 2
    analysis.fixed = {}
    assert analysis.fit() is first


def test_bundled_results_are_shared_and_nobodys_own_data_are():
    assert Analysis(model="weibull").fit() is Analysis(model="weibull").fit()
    copy = replace(bc.load_dataset("aarset"))
    before = len(SHARED)
    visitors = [Analysis(copy, claimed, model="weibull") for claimed in (None, "aarset")]
    assert visitors[0].fit() is not visitors[1].fit()
    gone = weakref.ref(copy)
    del copy, visitors
    gc.collect()
    assert (gone(), len(SHARED)) == (None, before)
