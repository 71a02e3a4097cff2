import numpy as np
import pytest
from helpers.web_files import write_tables

from forageflow.foodweb.balance import balance
from forageflow.formats.pedigree import read_pedigree
from forageflow.formats.read import read_web

GROUP_INFO = """\
GroupName,GroupType,Biomass,PB,QB,EE,GCE,BA,Import
Algae,producer,10,100,0,-9999,-9999,0,0
Sprat,consumer,4,2,10,-9999,-9999,{accumulation},0.25
Detritus,nonLiving,40,0,0,-9999,-9999,0,0
"""
DIET = """\
Prey\\Predator,Algae,Sprat,Detritus,pedigree,pedigree_mult
Algae,0,0.75,0,0,0
Sprat,0,0,0,0.5,100
Detritus,0,0,0,0,0
,0,0.25,0,,
"""
PARAMETERS = """\
Groups,density,PB,QB,EE,Yield,CV_bio,pb_cv,qb_cv,Y_CV
Algae,10,100,0,-9999,0,0.1,0.1,0,0
Sprats,4,2,10,-9999,3,0.1,0.1,0.1,0.1
Detritus,40,0,0,-9999,0,0,0,0,0
"""


@pytest.mark.parametrize(("stored", "wanted"), [("-9999", 0), ("", 0), ("-1", -1), ("0.5", 0.5)])
def test_an_unknown_accumulation_is_none_and_unlabelled_imports_count(tmp_path, stored, wanted):
    write_tables(tmp_path, GROUP_INFO.format(accumulation=stored), DIET, parameters=PARAMETERS)
    web = balance(read_web(tmp_path))
    assert (web.accumulation[1], web.diet_import[1]) == (wanted, 0.25)
    assert web.ee[1] == pytest.approx((3 + wanted) / 8)


def test_another_sea_in_this_form_keeps_its_ee_unless_it_gives_a_range(tmp_path):
    info = GROUP_INFO.format(accumulation=0).replace("10,100,0,-9999", "-9999,100,0,0.95")
    parameters = PARAMETERS.replace("10,100,0,-9999", "-9999,100,0,0.95")
    web = read_web(write_tables(tmp_path, info, DIET, parameters=parameters))
    assert np.isnan(read_pedigree(tmp_path / "parameters.csv", web).ee_low).all()
    ends = [",ee_low,ee_high\n", ",0.9,1\n", ",,\n", ",,\n"]
    ranged = "".join(map(str.__add__, parameters.splitlines(), ends))
    write_tables(tmp_path, info, DIET, parameters=ranged)
    assert read_pedigree(tmp_path / "parameters.csv", web).ee_low[0] == 0.9
