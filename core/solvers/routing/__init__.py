"""Days of visits, routed to check the travel that a plan was balanced by."""
