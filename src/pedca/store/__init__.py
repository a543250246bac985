"""Read and write netCDF files, recorded crowds and exports."""
