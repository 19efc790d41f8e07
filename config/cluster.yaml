# Three hosts on one machine. Start each in a terminal of its own:
#   bin/mirrormap node --config config/cluster.yaml --host 1
# docs/configuration.md lists every key.
name: example

cluster:
  london:
    hostId: 1
    connectUri: 127.0.0.1:7001
  paris:
    hostId: 2
    connectUri: 127.0.0.1:7002
  tokyo:
    hostId: 3
    connectUri: 127.0.0.1:7003

maps:
  fx:
    mapFileDataDirectory: data/$hostId/
    mapLogDirectory: logs/$hostId/
    enableReplicationLogging: true
