"""netCDF files and exports."""
