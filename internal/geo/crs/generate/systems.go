package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// measure returns a value in degrees, in metres or as a ratio.
func measure(value, unit, kind, factor string) string {
	switch {
	case unit == "9110":
		return text(fromSexagesimal(number(value)))
	case unit == "9102" || unit == "9122":
		return text(number(value))
	case kind == "angle":
		return text(number(value) * number(factor) * 180 / math.Pi)
	}
	return text(number(value) * number(factor))
}

func (g *generator) measures() {
	for _, r := range g.rows("select code, conv_factor from unit_of_measure where auth_name = 'EPSG' and type = 'length' order by code") {
		g.line("U"+r[0], r[1])
	}
	const unit = " join unit_of_measure u on u.auth_name = uom_auth_name and u.code = uom_code where t.auth_name = 'EPSG' order by t.code"
	for _, r := range g.rows(`select t.code, semi_major_axis * conv_factor,
		coalesce(inv_flattening, semi_major_axis / (semi_major_axis - semi_minor_axis), 0) from ellipsoid t` + unit) {
		g.line("L"+r[0], text(number(r[1])), text(number(r[2])))
	}
	for _, r := range g.rows("select t.code, longitude, u.code, conv_factor, t.name from prime_meridian t" + unit) {
		longitude, name := measure(r[1], r[2], "angle", r[3]), crs.NameKey(r[4])
		g.line("M"+r[0], longitude, name)
		g.meridians[name], g.meridians["EPSG:"+r[0]] = number(longitude), number(longitude)
	}
}

// datum holds the code of a datum and of its main geographic system, and its prime meridian in degrees.
type datum struct {
	code, system string
	meridian     float64
}

func (g *generator) datums() (datums []datum) {
	known := map[string]bool{}
	for _, r := range g.rows(`select code, ellipsoid_code, prime_meridian_code,
		(select c.code from geodetic_crs c where c.auth_name = 'EPSG' and c.datum_code = d.code and c.type = 'geographic 2D'
			order by c.deprecated, c.code != d.code - 2000, c.code) as main, name
		from geodetic_datum d where auth_name = 'EPSG' and main is not null order by code`) {
		g.line("D"+r[0], r[1:]...)
		datums, known[r[0]] = append(datums, datum{r[0], r[3], g.meridians["EPSG:"+r[2]]}), true
	}
	// A name that several datums bear goes to a current one, and an official name beats an alias.
	taken := map[string]bool{}
	for _, r := range g.rows(`select name, code, deprecated, 0 from geodetic_datum where auth_name = 'EPSG' union
		select alt_name, d.code, d.deprecated, 1 + (source != 'ESRI') from alias_name a
			join geodetic_datum d on d.auth_name = a.auth_name and d.code = a.code where table_name = 'geodetic_datum' and a.auth_name = 'EPSG' union
		select name, datum_code, deprecated, 3 from geodetic_crs where auth_name = 'EPSG' and type = 'geographic 2D'
		order by 3, 4, 2, 1`) {
		if key := strings.TrimSuffix(crs.NameKey(r[0]), "ensemble"); known[r[1]] && !taken[key] {
			taken[key] = true
			g.line("N"+key, r[1])
		}
	}
	return datums
}

// withUse joins a table of systems, as t, to its area of use and its first two axes.
func withUse(table string) string {
	return ` from ` + table + ` t
		left join usage on object_table_name = '` + table + `' and object_auth_name = t.auth_name and object_code = t.code
		left join extent e on e.auth_name = extent_auth_name and e.code = extent_code
		join axis x on x.coordinate_system_auth_name = t.coordinate_system_auth_name and x.coordinate_system_code = t.coordinate_system_code and x.coordinate_system_order = 1
		left join axis y on y.coordinate_system_auth_name = t.coordinate_system_auth_name and y.coordinate_system_code = t.coordinate_system_code and y.coordinate_system_order = 2
		join unit_of_measure u on u.auth_name = x.uom_auth_name and u.code = x.uom_code `
}

// axes returns the first letters of the axes' directions. At a pole both run along meridians, and the names tell.
func axes(first, second, firstName string) string {
	switch {
	case !strings.Contains(first, "along"):
		return first[:1] + second[:1]
	case strings.HasPrefix(strings.ToLower(firstName), "northing"):
		return "ne"
	}
	return "en"
}

func (g *generator) systems() {
	const use = "select t.code, west_lon, south_lat, east_lon, north_lat, x.orientation, y.orientation, x.name, "
	for _, r := range g.rows(use + "datum_code, iif(u.name like 'degree%', 'degree', 'other')" + withUse("geodetic_crs") +
		"where t.auth_name = 'EPSG' and t.type like 'geographic%' group by t.code order by t.code") {
		g.line("G"+r[0], r[8], g.area(r[1:5]...), axes(r[5], r[6], r[7]), r[9])
	}
	for _, r := range g.rows(use + "b.datum_code, u.code, conversion_auth_name, conversion_code, t.auth_name" + withUse("projected_crs") +
		`join geodetic_crs b on b.auth_name = geodetic_crs_auth_name and b.code = geodetic_crs_code
		where t.auth_name in ('EPSG', 'ESRI') and b.auth_name = 'EPSG' and u.auth_name = 'EPSG' and conversion_code is not null
		group by t.auth_name, t.code order by t.auth_name, t.deprecated, t.code`) {
		kind := map[string]string{"EPSG": "P", "ESRI": "E"}[r[12]]
		g.line(kind+r[0], r[8], g.area(r[1:5]...), axes(r[5], r[6], r[7]), r[9], conversionKey(r[10], r[11]))
	}
	for _, r := range g.rows("select t.code, u.code" + withUse("vertical_crs") + "where t.auth_name = 'EPSG' group by t.code order by t.code") {
		g.line("V"+r[0], r[1])
	}
	for _, r := range g.rows("select code, horiz_crs_code, vertical_crs_code from compound_crs where auth_name = 'EPSG' order by code") {
		g.line("K"+r[0], r[1:]...)
	}
}

func conversionKey(authority, code string) string {
	if authority == "EPSG" {
		return code
	}
	return "e" + code
}

// parameterNames gives PROJ's name for each of EPSG's parameters that a built-in method has.
var parameterNames = map[string]string{
	"8801": "lat_0", "8811": "lat_0", "8821": "lat_0", "8802": "lon_0", "8812": "lon_0", "8822": "lon_0", "8833": "lon_0",
	"8805": "k", "8815": "k", "8819": "k", "1038": "k", "8806": "x_0", "8816": "x_0", "8826": "x_0", "8807": "y_0", "8817": "y_0", "8827": "y_0",
	"8823": "lat_1", "8832": "lat_1", "8818": "lat_1", "8824": "lat_2", "8813": "alpha", "1036": "alpha", "8814": "gamma", "1039": "h_0",
}

func (g *generator) conversions() {
	units := map[string][]string{}
	for _, r := range g.rows("select auth_name || code, type, conv_factor from unit_of_measure") {
		units[r[0]] = r[1:]
	}
	const mostParameters = 7
	var query strings.Builder
	query.WriteString("select auth_name, code, method_code")
	for i := 1; i <= mostParameters; i++ {
		fmt.Fprintf(&query, ", param%[1]d_code, param%[1]d_value, param%[1]d_uom_auth_name, param%[1]d_uom_code", i)
	}
	query.WriteString(` from conversion_table where (auth_name, code) in (select conversion_auth_name, conversion_code from projected_crs
		where auth_name in ('EPSG', 'ESRI') and geodetic_crs_auth_name = 'EPSG') order by auth_name, code`)
	for _, r := range g.rows(query.String()) {
		fields := []string{r[2]}
		for p := r[3:]; len(p) > 0 && p[0] != ""; p = p[4:] {
			name, unit := parameterNames[p[0]], units[p[2]+p[3]]
			if name == "" {
				name = p[0]
			}
			// Absence means 0, except for these.
			if value := measure(p[1], p[3], unit[0], unit[1]); value != "0" || name == "lat_1" || name == "lat_2" || name == "gamma" {
				fields = append(fields, name+"="+value)
			}
		}
		g.line("C"+conversionKey(r[0], r[1]), fields...)
	}
}
