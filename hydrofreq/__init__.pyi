"""The public names, for editors and type checkers. At run time they load on first use."""

from hydrofreq.api.b17c import fit_b17c as fit_b17c
from hydrofreq.api.counts import fit_counts as fit_counts
from hydrofreq.api.grid import fit_array as fit_array
from hydrofreq.api.grid import fit_grid as fit_grid
from hydrofreq.api.idf import fit_idf as fit_idf
from hydrofreq.api.pair import fit_pair as fit_pair
from hydrofreq.api.pool import pool as pool
from hydrofreq.api.pot import fit_pot as fit_pot
from hydrofreq.api.reading import read as read
from hydrofreq.api.reading import read_all as read_all
from hydrofreq.api.region import fit_region as fit_region
from hydrofreq.api.report import write_report as write_report
from hydrofreq.api.screening import check as check
from hydrofreq.api.simulate import simulate as simulate
from hydrofreq.api.single import distribution as distribution
from hydrofreq.api.single import fit as fit
from hydrofreq.api.trend import fit_trend as fit_trend
from hydrofreq.core.errors import HydrofreqError as HydrofreqError
from hydrofreq.core.errors import InputError as InputError
from hydrofreq.core.errors import OptionError as OptionError
from hydrofreq.core.floods import DesignFlood as DesignFlood
from hydrofreq.core.messages import Notice as Notice
from hydrofreq.core.record import FailedStation as FailedStation
from hydrofreq.core.record import Record as Record
from hydrofreq.distributions.counts.families import count_distribution as count_distribution
from hydrofreq.fitting.fit import Fit as Fit
from hydrofreq.methods.b17c.result import B17CAnalysis as B17CAnalysis
from hydrofreq.methods.b17c.result import B17CStudy as B17CStudy
from hydrofreq.methods.counts.result import CountAnalysis as CountAnalysis
from hydrofreq.methods.durations.result import DurationAnalysis as DurationAnalysis
from hydrofreq.methods.grid.result import ArrayFit as ArrayFit
from hydrofreq.methods.grid.result import GridFit as GridFit
from hydrofreq.methods.idf.result import IdfAnalysis as IdfAnalysis
from hydrofreq.methods.pair.result import PairAnalysis as PairAnalysis
from hydrofreq.methods.pool.result import PoolAnalysis as PoolAnalysis
from hydrofreq.methods.pot.result import PotAnalysis as PotAnalysis
from hydrofreq.methods.region.neighbours.result import NeighbourStudy as NeighbourStudy
from hydrofreq.methods.region.result import RegionAnalysis as RegionAnalysis
from hydrofreq.methods.result import Result as Result
from hydrofreq.methods.screening.result import Screening as Screening
from hydrofreq.methods.simulate.result import Simulation as Simulation
from hydrofreq.methods.single.result import Analysis as Analysis
from hydrofreq.methods.trend.result import TrendAnalysis as TrendAnalysis
from hydrofreq.methods.trend.result import TrendStudy as TrendStudy

__version__: str
