"""CSEM, the centralized market (chapter 2 and appendix A of the thesis)."""
