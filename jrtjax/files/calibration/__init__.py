"""What `jrtjax calibrate` reads and writes: completed trips, the proposed service file and the plot of errors."""
