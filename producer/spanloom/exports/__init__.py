"""Every way out: runs, summaries and solutions as files, frames and graphs. All go by declarations and roles."""
