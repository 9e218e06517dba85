"""From formulas to lines of TeX that fit the page. It emits only constructs that all three outputs keep."""
