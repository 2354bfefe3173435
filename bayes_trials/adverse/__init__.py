"""Power in adverse conditions: minimum propulsion power, and Safe Return to Port."""
