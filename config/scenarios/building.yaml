# An office of three storeys, 30 x 16 m. At each end is a stair of 1.2 m, in two flights with a landing between.
site:
  floors:
    ground:
      level: 0
      walkable: &storey >-
        POLYGON ((0 0, 30 0, 30 7.5, 30.2 7.5, 30.2 6.7, 32 6.7, 32 9.3, 30.2 9.3, 30.2 8.5, 30 8.5, 30 16, 0 16,
        0 8.5, -0.2 8.5, -0.2 9.3, -2 9.3, -2 6.7, -0.2 6.7, -0.2 7.5, 0 7.5, 0 0))
      obstacles: ["LINESTRING (0 1, 14 1)", "LINESTRING (16 1, 30 1)"]  # the front, with a door of 2 m
      areas:
        lobby: POLYGON ((2 3, 28 3, 28 15, 2 15, 2 3))
        street: POLYGON ((12 0, 18 0, 18 0.4, 12 0.4, 12 0))
    first:
      level: 3.2
      walkable: *storey
      obstacles: &core ["POLYGON ((11 5, 19 5, 19 11, 11 11, 11 5))"]
      areas: {offices: "POLYGON ((0 0, 30 0, 30 16, 0 16, 0 0))"}
    second:
      level: 6.4
      walkable: *storey
      obstacles: *core
      areas: {canteen: "POLYGON ((0 0, 13 0, 13 16, 0 16, 0 0))"}
    west_landing_1: {level: 1.6, walkable: &west "POLYGON ((-6 6.7, -4.6 6.7, -4.6 9.3, -6 9.3, -6 6.7))"}
    west_landing_2: {level: 4.8, walkable: *west}
    east_landing_1: {level: 1.6, walkable: &east "POLYGON ((34.6 6.7, 36 6.7, 36 9.3, 34.6 9.3, 34.6 6.7))"}
    east_landing_2: {level: 4.8, walkable: *east}
  stairs:
    - name: west_4
      top: {floor: second, edge: "LINESTRING (-2 8.1, -2 9.3)"}
      bottom: {floor: west_landing_2, edge: "LINESTRING (-4.6 8.1, -4.6 9.3)"}
    - name: west_3
      top: {floor: west_landing_2, edge: "LINESTRING (-4.6 6.7, -4.6 7.9)"}
      bottom: {floor: first, edge: "LINESTRING (-2 6.7, -2 7.9)"}
    - name: west_2
      top: {floor: first, edge: "LINESTRING (-2 8.1, -2 9.3)"}
      bottom: {floor: west_landing_1, edge: "LINESTRING (-4.6 8.1, -4.6 9.3)"}
    - name: west_1
      top: {floor: west_landing_1, edge: "LINESTRING (-4.6 6.7, -4.6 7.9)"}
      bottom: {floor: ground, edge: "LINESTRING (-2 6.7, -2 7.9)"}
    - name: east_4
      top: {floor: second, edge: "LINESTRING (32 8.1, 32 9.3)"}
      bottom: {floor: east_landing_2, edge: "LINESTRING (34.6 8.1, 34.6 9.3)"}
    - name: east_3
      top: {floor: east_landing_2, edge: "LINESTRING (34.6 6.7, 34.6 7.9)"}
      bottom: {floor: first, edge: "LINESTRING (32 6.7, 32 7.9)"}
    - name: east_2
      top: {floor: first, edge: "LINESTRING (32 8.1, 32 9.3)"}
      bottom: {floor: east_landing_1, edge: "LINESTRING (34.6 8.1, 34.6 9.3)"}
    - name: east_1
      top: {floor: east_landing_1, edge: "LINESTRING (34.6 6.7, 34.6 7.9)"}
      bottom: {floor: ground, edge: "LINESTRING (32 6.7, 32 7.9)"}
groups:
  - {name: visitors, count: 30, start: lobby, goal: street, delay: &delay {median: 30, sigma: 0.5}}
  - {name: staff, count: 90, start: offices, goal: street, population: adults, delay: *delay}
  - {name: diners, count: 160, start: canteen, goal: street, population: adults, delay: *delay}
  - {name: impaired, count: 4, start: offices, goal: street, population: impaired, delay: *delay}
measure:
  lines:
    west_stair: {floor: ground, shape: "LINESTRING (0 7.5, 0 8.5)"}
    east_stair: {floor: ground, shape: "LINESTRING (30 7.5, 30 8.5)"}
  areas: {west_flight: west_2}
duration: 1800
