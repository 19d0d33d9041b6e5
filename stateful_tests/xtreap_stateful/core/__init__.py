"""What every subject shares: one campaign, one shrinker and one replay."""
