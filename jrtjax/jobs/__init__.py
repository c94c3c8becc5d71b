"""One function over many days, on local processes or Dask, with its results stored. Knows nothing of learning."""
