title: Finding the way while doors open
description: >
  Teknomo and Millonig (2007), "A Navigation Algorithm for Pedestrian Simulation in Dynamic Environments": 100 people
  cross three rooms. All doors start closed; then A opens, then D. Gamma is how well informed people are, and those
  who are not wait for good at doors that never open, so their runs are meant to be unfinished.
paper: doors
tolerance: 0.1
scenario: ../scenarios/doors.yaml
seeds: 30
variants:
  changing: {}
  early_fall: {model.beta: 2}
  late_fall: {model.alpha: 2}
  microscopic: {site.cell: 0.5, model.capacity: 1}
  static: {gates: []}
sweep:
  model.gamma: [0, 0.3, 0.5, 0.7, 0.85, 0.95, 1]
reading_seeds: 10
readings:
  # The paper gives no sizes. Each room is so long (from door to door) by so wide; a wall's doors are centred on it.
  rooms:
    variants: [changing, static]
    choices:
      10 x 16 m, doors 8 m apart: {}
      10 x 16 m, doors 4 m apart:
        site.walkable: POLYGON ((0 0, 32 0, 32 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((10 0, 11 0, 11 5, 10 5, 10 0)), ((10 7, 11 7, 11 9, 10 9, 10 7)), ((10 11, 11 11, 11 16, 10 16, 10 11)))
          - MULTIPOLYGON (((21 0, 22 0, 22 5, 21 5, 21 0)), ((21 7, 22 7, 22 9, 21 9, 21 7)), ((21 11, 22 11, 22 16, 21 16, 21 11)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((31 6, 32 6, 32 10, 31 10, 31 6))",
          A: "POLYGON ((10 9, 11 9, 11 11, 10 11, 10 9))", B: "POLYGON ((10 5, 11 5, 11 7, 10 7, 10 5))",
          C: "POLYGON ((21 9, 22 9, 22 11, 21 11, 21 9))", D: "POLYGON ((21 5, 22 5, 22 7, 21 7, 21 5))"}
        measure.lines: {A: "LINESTRING (11 9, 11 11)", B: "LINESTRING (11 5, 11 7)", C: "LINESTRING (22 9, 22 11)", D: "LINESTRING (22 5, 22 7)"}
      10 x 16 m, doors 12 m apart:
        site.walkable: POLYGON ((0 0, 32 0, 32 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((10 0, 11 0, 11 1, 10 1, 10 0)), ((10 3, 11 3, 11 13, 10 13, 10 3)), ((10 15, 11 15, 11 16, 10 16, 10 15)))
          - MULTIPOLYGON (((21 0, 22 0, 22 1, 21 1, 21 0)), ((21 3, 22 3, 22 13, 21 13, 21 3)), ((21 15, 22 15, 22 16, 21 16, 21 15)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((31 6, 32 6, 32 10, 31 10, 31 6))",
          A: "POLYGON ((10 13, 11 13, 11 15, 10 15, 10 13))", B: "POLYGON ((10 1, 11 1, 11 3, 10 3, 10 1))",
          C: "POLYGON ((21 13, 22 13, 22 15, 21 15, 21 13))", D: "POLYGON ((21 1, 22 1, 22 3, 21 3, 21 1))"}
        measure.lines: {A: "LINESTRING (11 13, 11 15)", B: "LINESTRING (11 1, 11 3)", C: "LINESTRING (22 13, 22 15)", D: "LINESTRING (22 1, 22 3)"}
      10 x 18 m, doors 10 m apart:
        site.walkable: POLYGON ((0 0, 32 0, 32 18, 0 18, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((10 0, 11 0, 11 3, 10 3, 10 0)), ((10 5, 11 5, 11 13, 10 13, 10 5)), ((10 15, 11 15, 11 18, 10 18, 10 15)))
          - MULTIPOLYGON (((21 0, 22 0, 22 3, 21 3, 21 0)), ((21 5, 22 5, 22 13, 21 13, 21 5)), ((21 15, 22 15, 22 18, 21 18, 21 15)))
        site.areas: {source: "POLYGON ((0 7, 1 7, 1 11, 0 11, 0 7))", goal: "POLYGON ((31 7, 32 7, 32 11, 31 11, 31 7))",
          A: "POLYGON ((10 13, 11 13, 11 15, 10 15, 10 13))", B: "POLYGON ((10 3, 11 3, 11 5, 10 5, 10 3))",
          C: "POLYGON ((21 13, 22 13, 22 15, 21 15, 21 13))", D: "POLYGON ((21 3, 22 3, 22 5, 21 5, 21 3))"}
        measure.lines: {A: "LINESTRING (11 13, 11 15)", B: "LINESTRING (11 3, 11 5)", C: "LINESTRING (22 13, 22 15)", D: "LINESTRING (22 3, 22 5)"}
      10 x 24 m, doors 8 m apart:
        site.walkable: POLYGON ((0 0, 32 0, 32 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((10 0, 11 0, 11 7, 10 7, 10 0)), ((10 9, 11 9, 11 15, 10 15, 10 9)), ((10 17, 11 17, 11 24, 10 24, 10 17)))
          - MULTIPOLYGON (((21 0, 22 0, 22 7, 21 7, 21 0)), ((21 9, 22 9, 22 15, 21 15, 21 9)), ((21 17, 22 17, 22 24, 21 24, 21 17)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((31 10, 32 10, 32 14, 31 14, 31 10))",
          A: "POLYGON ((10 15, 11 15, 11 17, 10 17, 10 15))", B: "POLYGON ((10 7, 11 7, 11 9, 10 9, 10 7))",
          C: "POLYGON ((21 15, 22 15, 22 17, 21 17, 21 15))", D: "POLYGON ((21 7, 22 7, 22 9, 21 9, 21 7))"}
        measure.lines: {A: "LINESTRING (11 15, 11 17)", B: "LINESTRING (11 7, 11 9)", C: "LINESTRING (22 15, 22 17)", D: "LINESTRING (22 7, 22 9)"}
      10 x 24 m, doors 16 m apart:
        site.walkable: POLYGON ((0 0, 32 0, 32 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((10 0, 11 0, 11 3, 10 3, 10 0)), ((10 5, 11 5, 11 19, 10 19, 10 5)), ((10 21, 11 21, 11 24, 10 24, 10 21)))
          - MULTIPOLYGON (((21 0, 22 0, 22 3, 21 3, 21 0)), ((21 5, 22 5, 22 19, 21 19, 21 5)), ((21 21, 22 21, 22 24, 21 24, 21 21)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((31 10, 32 10, 32 14, 31 14, 31 10))",
          A: "POLYGON ((10 19, 11 19, 11 21, 10 21, 10 19))", B: "POLYGON ((10 3, 11 3, 11 5, 10 5, 10 3))",
          C: "POLYGON ((21 19, 22 19, 22 21, 21 21, 21 19))", D: "POLYGON ((21 3, 22 3, 22 5, 21 5, 21 3))"}
        measure.lines: {A: "LINESTRING (11 19, 11 21)", B: "LINESTRING (11 3, 11 5)", C: "LINESTRING (22 19, 22 21)", D: "LINESTRING (22 3, 22 5)"}
      6 x 16 m, doors 8 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 3, 6 3, 6 0)), ((6 5, 7 5, 7 11, 6 11, 6 5)), ((6 13, 7 13, 7 16, 6 16, 6 13)))
          - MULTIPOLYGON (((13 0, 14 0, 14 3, 13 3, 13 0)), ((13 5, 14 5, 14 11, 13 11, 13 5)), ((13 13, 14 13, 14 16, 13 16, 13 13)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((19 6, 20 6, 20 10, 19 10, 19 6))",
          A: "POLYGON ((6 11, 7 11, 7 13, 6 13, 6 11))", B: "POLYGON ((6 3, 7 3, 7 5, 6 5, 6 3))",
          C: "POLYGON ((13 11, 14 11, 14 13, 13 13, 13 11))", D: "POLYGON ((13 3, 14 3, 14 5, 13 5, 13 3))"}
        measure.lines: {A: "LINESTRING (7 11, 7 13)", B: "LINESTRING (7 3, 7 5)", C: "LINESTRING (14 11, 14 13)", D: "LINESTRING (14 3, 14 5)"}
      6 x 16 m, doors 4 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 5, 6 5, 6 0)), ((6 7, 7 7, 7 9, 6 9, 6 7)), ((6 11, 7 11, 7 16, 6 16, 6 11)))
          - MULTIPOLYGON (((13 0, 14 0, 14 5, 13 5, 13 0)), ((13 7, 14 7, 14 9, 13 9, 13 7)), ((13 11, 14 11, 14 16, 13 16, 13 11)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((19 6, 20 6, 20 10, 19 10, 19 6))",
          A: "POLYGON ((6 9, 7 9, 7 11, 6 11, 6 9))", B: "POLYGON ((6 5, 7 5, 7 7, 6 7, 6 5))",
          C: "POLYGON ((13 9, 14 9, 14 11, 13 11, 13 9))", D: "POLYGON ((13 5, 14 5, 14 7, 13 7, 13 5))"}
        measure.lines: {A: "LINESTRING (7 9, 7 11)", B: "LINESTRING (7 5, 7 7)", C: "LINESTRING (14 9, 14 11)", D: "LINESTRING (14 5, 14 7)"}
      6 x 16 m, doors 12 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 1, 6 1, 6 0)), ((6 3, 7 3, 7 13, 6 13, 6 3)), ((6 15, 7 15, 7 16, 6 16, 6 15)))
          - MULTIPOLYGON (((13 0, 14 0, 14 1, 13 1, 13 0)), ((13 3, 14 3, 14 13, 13 13, 13 3)), ((13 15, 14 15, 14 16, 13 16, 13 15)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((19 6, 20 6, 20 10, 19 10, 19 6))",
          A: "POLYGON ((6 13, 7 13, 7 15, 6 15, 6 13))", B: "POLYGON ((6 1, 7 1, 7 3, 6 3, 6 1))",
          C: "POLYGON ((13 13, 14 13, 14 15, 13 15, 13 13))", D: "POLYGON ((13 1, 14 1, 14 3, 13 3, 13 1))"}
        measure.lines: {A: "LINESTRING (7 13, 7 15)", B: "LINESTRING (7 1, 7 3)", C: "LINESTRING (14 13, 14 15)", D: "LINESTRING (14 1, 14 3)"}
      6 x 18 m, doors 10 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 18, 0 18, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 3, 6 3, 6 0)), ((6 5, 7 5, 7 13, 6 13, 6 5)), ((6 15, 7 15, 7 18, 6 18, 6 15)))
          - MULTIPOLYGON (((13 0, 14 0, 14 3, 13 3, 13 0)), ((13 5, 14 5, 14 13, 13 13, 13 5)), ((13 15, 14 15, 14 18, 13 18, 13 15)))
        site.areas: {source: "POLYGON ((0 7, 1 7, 1 11, 0 11, 0 7))", goal: "POLYGON ((19 7, 20 7, 20 11, 19 11, 19 7))",
          A: "POLYGON ((6 13, 7 13, 7 15, 6 15, 6 13))", B: "POLYGON ((6 3, 7 3, 7 5, 6 5, 6 3))",
          C: "POLYGON ((13 13, 14 13, 14 15, 13 15, 13 13))", D: "POLYGON ((13 3, 14 3, 14 5, 13 5, 13 3))"}
        measure.lines: {A: "LINESTRING (7 13, 7 15)", B: "LINESTRING (7 3, 7 5)", C: "LINESTRING (14 13, 14 15)", D: "LINESTRING (14 3, 14 5)"}
      6 x 24 m, doors 8 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 7, 6 7, 6 0)), ((6 9, 7 9, 7 15, 6 15, 6 9)), ((6 17, 7 17, 7 24, 6 24, 6 17)))
          - MULTIPOLYGON (((13 0, 14 0, 14 7, 13 7, 13 0)), ((13 9, 14 9, 14 15, 13 15, 13 9)), ((13 17, 14 17, 14 24, 13 24, 13 17)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((19 10, 20 10, 20 14, 19 14, 19 10))",
          A: "POLYGON ((6 15, 7 15, 7 17, 6 17, 6 15))", B: "POLYGON ((6 7, 7 7, 7 9, 6 9, 6 7))",
          C: "POLYGON ((13 15, 14 15, 14 17, 13 17, 13 15))", D: "POLYGON ((13 7, 14 7, 14 9, 13 9, 13 7))"}
        measure.lines: {A: "LINESTRING (7 15, 7 17)", B: "LINESTRING (7 7, 7 9)", C: "LINESTRING (14 15, 14 17)", D: "LINESTRING (14 7, 14 9)"}
      6 x 24 m, doors 16 m apart:
        site.walkable: POLYGON ((0 0, 20 0, 20 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((6 0, 7 0, 7 3, 6 3, 6 0)), ((6 5, 7 5, 7 19, 6 19, 6 5)), ((6 21, 7 21, 7 24, 6 24, 6 21)))
          - MULTIPOLYGON (((13 0, 14 0, 14 3, 13 3, 13 0)), ((13 5, 14 5, 14 19, 13 19, 13 5)), ((13 21, 14 21, 14 24, 13 24, 13 21)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((19 10, 20 10, 20 14, 19 14, 19 10))",
          A: "POLYGON ((6 19, 7 19, 7 21, 6 21, 6 19))", B: "POLYGON ((6 3, 7 3, 7 5, 6 5, 6 3))",
          C: "POLYGON ((13 19, 14 19, 14 21, 13 21, 13 19))", D: "POLYGON ((13 3, 14 3, 14 5, 13 5, 13 3))"}
        measure.lines: {A: "LINESTRING (7 19, 7 21)", B: "LINESTRING (7 3, 7 5)", C: "LINESTRING (14 19, 14 21)", D: "LINESTRING (14 3, 14 5)"}
      16 x 16 m, doors 8 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 3, 16 3, 16 0)), ((16 5, 17 5, 17 11, 16 11, 16 5)), ((16 13, 17 13, 17 16, 16 16, 16 13)))
          - MULTIPOLYGON (((33 0, 34 0, 34 3, 33 3, 33 0)), ((33 5, 34 5, 34 11, 33 11, 33 5)), ((33 13, 34 13, 34 16, 33 16, 33 13)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((49 6, 50 6, 50 10, 49 10, 49 6))",
          A: "POLYGON ((16 11, 17 11, 17 13, 16 13, 16 11))", B: "POLYGON ((16 3, 17 3, 17 5, 16 5, 16 3))",
          C: "POLYGON ((33 11, 34 11, 34 13, 33 13, 33 11))", D: "POLYGON ((33 3, 34 3, 34 5, 33 5, 33 3))"}
        measure.lines: {A: "LINESTRING (17 11, 17 13)", B: "LINESTRING (17 3, 17 5)", C: "LINESTRING (34 11, 34 13)", D: "LINESTRING (34 3, 34 5)"}
      16 x 16 m, doors 4 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 5, 16 5, 16 0)), ((16 7, 17 7, 17 9, 16 9, 16 7)), ((16 11, 17 11, 17 16, 16 16, 16 11)))
          - MULTIPOLYGON (((33 0, 34 0, 34 5, 33 5, 33 0)), ((33 7, 34 7, 34 9, 33 9, 33 7)), ((33 11, 34 11, 34 16, 33 16, 33 11)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((49 6, 50 6, 50 10, 49 10, 49 6))",
          A: "POLYGON ((16 9, 17 9, 17 11, 16 11, 16 9))", B: "POLYGON ((16 5, 17 5, 17 7, 16 7, 16 5))",
          C: "POLYGON ((33 9, 34 9, 34 11, 33 11, 33 9))", D: "POLYGON ((33 5, 34 5, 34 7, 33 7, 33 5))"}
        measure.lines: {A: "LINESTRING (17 9, 17 11)", B: "LINESTRING (17 5, 17 7)", C: "LINESTRING (34 9, 34 11)", D: "LINESTRING (34 5, 34 7)"}
      16 x 16 m, doors 12 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 16, 0 16, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 1, 16 1, 16 0)), ((16 3, 17 3, 17 13, 16 13, 16 3)), ((16 15, 17 15, 17 16, 16 16, 16 15)))
          - MULTIPOLYGON (((33 0, 34 0, 34 1, 33 1, 33 0)), ((33 3, 34 3, 34 13, 33 13, 33 3)), ((33 15, 34 15, 34 16, 33 16, 33 15)))
        site.areas: {source: "POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))", goal: "POLYGON ((49 6, 50 6, 50 10, 49 10, 49 6))",
          A: "POLYGON ((16 13, 17 13, 17 15, 16 15, 16 13))", B: "POLYGON ((16 1, 17 1, 17 3, 16 3, 16 1))",
          C: "POLYGON ((33 13, 34 13, 34 15, 33 15, 33 13))", D: "POLYGON ((33 1, 34 1, 34 3, 33 3, 33 1))"}
        measure.lines: {A: "LINESTRING (17 13, 17 15)", B: "LINESTRING (17 1, 17 3)", C: "LINESTRING (34 13, 34 15)", D: "LINESTRING (34 1, 34 3)"}
      16 x 18 m, doors 10 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 18, 0 18, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 3, 16 3, 16 0)), ((16 5, 17 5, 17 13, 16 13, 16 5)), ((16 15, 17 15, 17 18, 16 18, 16 15)))
          - MULTIPOLYGON (((33 0, 34 0, 34 3, 33 3, 33 0)), ((33 5, 34 5, 34 13, 33 13, 33 5)), ((33 15, 34 15, 34 18, 33 18, 33 15)))
        site.areas: {source: "POLYGON ((0 7, 1 7, 1 11, 0 11, 0 7))", goal: "POLYGON ((49 7, 50 7, 50 11, 49 11, 49 7))",
          A: "POLYGON ((16 13, 17 13, 17 15, 16 15, 16 13))", B: "POLYGON ((16 3, 17 3, 17 5, 16 5, 16 3))",
          C: "POLYGON ((33 13, 34 13, 34 15, 33 15, 33 13))", D: "POLYGON ((33 3, 34 3, 34 5, 33 5, 33 3))"}
        measure.lines: {A: "LINESTRING (17 13, 17 15)", B: "LINESTRING (17 3, 17 5)", C: "LINESTRING (34 13, 34 15)", D: "LINESTRING (34 3, 34 5)"}
      16 x 24 m, doors 8 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 7, 16 7, 16 0)), ((16 9, 17 9, 17 15, 16 15, 16 9)), ((16 17, 17 17, 17 24, 16 24, 16 17)))
          - MULTIPOLYGON (((33 0, 34 0, 34 7, 33 7, 33 0)), ((33 9, 34 9, 34 15, 33 15, 33 9)), ((33 17, 34 17, 34 24, 33 24, 33 17)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((49 10, 50 10, 50 14, 49 14, 49 10))",
          A: "POLYGON ((16 15, 17 15, 17 17, 16 17, 16 15))", B: "POLYGON ((16 7, 17 7, 17 9, 16 9, 16 7))",
          C: "POLYGON ((33 15, 34 15, 34 17, 33 17, 33 15))", D: "POLYGON ((33 7, 34 7, 34 9, 33 9, 33 7))"}
        measure.lines: {A: "LINESTRING (17 15, 17 17)", B: "LINESTRING (17 7, 17 9)", C: "LINESTRING (34 15, 34 17)", D: "LINESTRING (34 7, 34 9)"}
      16 x 24 m, doors 16 m apart:
        site.walkable: POLYGON ((0 0, 50 0, 50 24, 0 24, 0 0))
        site.obstacles:
          - MULTIPOLYGON (((16 0, 17 0, 17 3, 16 3, 16 0)), ((16 5, 17 5, 17 19, 16 19, 16 5)), ((16 21, 17 21, 17 24, 16 24, 16 21)))
          - MULTIPOLYGON (((33 0, 34 0, 34 3, 33 3, 33 0)), ((33 5, 34 5, 34 19, 33 19, 33 5)), ((33 21, 34 21, 34 24, 33 24, 33 21)))
        site.areas: {source: "POLYGON ((0 10, 1 10, 1 14, 0 14, 0 10))", goal: "POLYGON ((49 10, 50 10, 50 14, 49 14, 49 10))",
          A: "POLYGON ((16 19, 17 19, 17 21, 16 21, 16 19))", B: "POLYGON ((16 3, 17 3, 17 5, 16 5, 16 3))",
          C: "POLYGON ((33 19, 34 19, 34 21, 33 21, 33 19))", D: "POLYGON ((33 3, 34 3, 34 5, 33 5, 33 3))"}
        measure.lines: {A: "LINESTRING (17 19, 17 21)", B: "LINESTRING (17 3, 17 5)", C: "LINESTRING (34 19, 34 21)", D: "LINESTRING (34 3, 34 5)"}
