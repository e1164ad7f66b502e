"""The register of models. A third model is one folder and one entry here."""

from market_core.models.csem.declaration import CSEM
from market_core.models.dsem.declaration import DSEM

MODELS = {model.name: model for model in (DSEM, CSEM)}
