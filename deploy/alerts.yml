# Prometheus alert rules. They expect the show, the tile daemon and the tracker to be scraped by
# jobs whose names begin with "perigon".
groups:
  - name: perigon
    rules:
      - alert: PerigonDown
        expr: up{job=~"perigon.*"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} does not answer at {{ $labels.instance }}"

      - alert: PerigonFrozen
        expr: rate(perigon_frames_total[2m]) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The show draws no frames

      - alert: PerigonPartUnwell
        expr: perigon_part_well == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.part }} is not well; the console's Health page says why"

      - alert: PerigonSlow
        expr: 0 < rate(perigon_frames_total[5m]) < 30 and max_over_time(perigon_asleep[5m]) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: 'The show draws only {{ printf "%.0f" $value }} frames a second'

      - alert: PerigonRestarting
        expr: resets(perigon_frames_total[1h]) > 3
        labels: {severity: warning}
        annotations:
          summary: The show keeps starting again; `journalctl -u perigon` says why

      - alert: PerigonLampOld
        # Put in the life that your lamps are rated for.
        expr: perigon_lamp_hours > 2000
        labels: {severity: info}
        annotations:
          summary: "The lamp of {{ $labels.projector }} has burnt for {{ $value }} hours"

      - alert: PerigonTilesNotKept
        expr: perigon_tiles_not_storing == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The tile daemon keeps no new tiles; its disk or its quota is full
