"""What the routes of days share: who may do what, the shapes of requests and answers, and a day's replan."""
