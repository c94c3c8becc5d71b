"""Where each vehicle is, and when it will reach its next stops."""
