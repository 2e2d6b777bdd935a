PROTOCOL REQUEST
  CASE
    store; INT
    increase; INT
    fetch
    quit
:
