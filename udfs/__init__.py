"""What Excel calls: the xlwings module, hand-written VBA and the ribbon. Installed as gsac_udfs."""
