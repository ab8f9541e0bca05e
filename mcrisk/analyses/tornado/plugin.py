"""The tornado as a plug-in."""

from mcrisk.analyses.plugin import Analysis
from mcrisk.analyses.tornado.compute import Tornado, analyse_tornado
from mcrisk.analyses.tornado.section import sections

ANALYSIS = Analysis(Tornado, analyse_tornado, lambda _study: ["tornado"], sections, position=40)
