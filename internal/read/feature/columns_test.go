package feature

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// outcome gives what show makes of a table's points and then its warnings, or else the error.
func outcome(t *testing.T, content string, options Options, show func(*Points) string) string {
	t.Helper()
	path := save(t, "a", content)
	p, err := ReadPoints(path, options)
	if err != nil {
		return "refused: " + err.Error()
	}
	return strings.Join(append([]string{show(p)}, p.Warnings...), " | ")
}

// matches takes want for the whole result, or for a result and, after " | ", a part of the warnings or the refusal.
func matches(got, want string) bool {
	result, part, found := strings.Cut(want, " | ")
	return got == want || found && (strings.HasPrefix(got, result+" | ") || strings.HasPrefix(got, result+": ")) && strings.Contains(got, part)
}

func firstPlace(p *Points) string { return fmt.Sprintf("%.4f %.4f %v", p.XY[0].X, p.XY[0].Y, p.CRS) }

const santiago, plain = "-70.6600 -33.4500 EPSG:4326", "500100.0000 5000200.0000 plain metres"

var coordinateTables = map[string]string{
	"lat,lat_hem,lon,lon_hem\n33.45,S,70.66,W":                                    santiago,
	"GPS Lat,N/S,GPS Lon,E/W\n33.45,South,70.66,west":                             santiago,
	"Latitud,Longitud,Hemisferio\n33.45,70.66,SW":                                 santiago,
	"GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nS,33.45,W,70.66":    santiago,
	"lat,dir,lon,dir\n33.45,S,70.66,W":                                            santiago + " | taken as the hemispheres",
	"lat,NS,lon,EW\n3327.000,S,07039.600,W":                                       santiago + " | run together",
	"lat,lon\n332700S,0703936W":                                                   santiago + " | seconds that run together",
	"lat,lon,aspect\n-33.45,-70.66,E":                                             santiago + " | not read as the hemisphere",
	"Lat S,Longitude (W)\n33.45,70.66":                                            santiago,
	"lat_south;long (°W)\n33,45;70,66":                                            santiago,
	"LatS,LonW\n-33.45,70.66":                                                     santiago + " | negative value",
	"Latitude (N/S),Longitude East\n-33.45,-70.66":                                santiago,
	"lat,lon\ndegrees_south,degrees_west\n33.45,70.66\n33.46,70.67\n33.47,70.68":  santiago + " | row of units",
	"Latitud;Longitud\n33°27' S;70°39'36\" O":                                     santiago + " | taken as W",
	"lat_d,lat_m,lat_s,lat_h,lon_d,lon_m,lon_s,lon_h\n33,27,0,S,70,39,36,W":       santiago,
	"Lat deg,Lat min,Lon deg,Lon min\n-33,27,-70,39.6":                            santiago,
	"lat,lon,Depth (m)\n-33,-70,30":                                               "-70.0000 -33.0000 EPSG:4326",
	"Site ID,GPS Lat,GPS Long\na,33 27 0 S,70 39 36 W\nb,33 27 1 S,70 39 37 W":    santiago,
	"Site ID,GPS Lat,GPS Long\na,-33 27,-70 39.6\nb,-33 28,-70 39.7":              santiago,
	"id,lat,lon\na,S33°27',W070°39.6'\nb,-33.4,-70.6\nc,-33.5,-70.7\nd,-33.5,-70": santiago,
	"x,y\n70d39m36sW,33d27mS":                                                     santiago,
	"lat,lon\n-33.45,-70.66\n-999,-999\n-33.46,-70.67":                            santiago + " | -999",
	"lat,lon,N or S,E or W\n33.45,70.66,S,W":                                      santiago + " | taken as the hemispheres",
	"lat_d,lon_d,lat_m,lon_m,lat_s,lon_s\n-33,-70,27,39,0,36":                     santiago,
	"lat,lon\n３３°２７′S,７０°３９.６′W":                                                  santiago,
	"lat,lon,datum\n-33.45,-70.66,PSAD56":                                         santiago + ` | "PSAD56"`,
	"lat,lon,datum\n-33.45,-70.66,WGS84":                                          santiago,
	"Lat (S is negative),Lon (- for west)\n33.45,70.66":                           "70.6600 33.4500 EPSG:4326",
	"zone,band,x,y\n19,H,500100,5000200":                                          "500100.0000 5000200.0000 EPSG:32719 | each row",
	"MGA zone,x,y\n55,500100,5000200":                                             "500100.0000 5000200.0000 EPSG:32755",
	"id,coordinates\na,\"-33.45, -70.66\"":                                        santiago + " | the latitude and then",
	"id;lon_lat\na;(-70.66, -33.45)":                                              santiago,
	"id,Position\na,S33 27.000 W070 39.600\nb,S33 27.100 W070 39.700":             santiago,
	"id,GPS\na,\"33°27'S, 70°39.6'W\"":                                            santiago,
	"id;location\na;-33.45 -70.66\nb;by the gate":                                 "refused | is not a latitude",
	"id;location\na;5000200.5 500100.5":                                           "refused | latitude",
	"lat_s,lon_s\n33.45,70.66":                                                    "70.6600 33.4500 EPSG:4326",
	"lat,hem,lon\n-33.45,N,70":                                                    "refused | its hemisphere is N",
	"lat,hem,lon\n33,S,70\n33,,70":                                                "refused | is no hemisphere",
	"lat,lon\n70.66 W,33.45 S":                                                    "refused | look swapped",
	"start_lat,start_lon,end_lat,end_lon\n1,2,3,4":                                "refused | cannot tell",

	"id,Easting,Northing,Cu,Y\na,500100,5000200,31,18.5": plain,
	"Y,X_UTM,Y_UTM\n18.5,500100,5000200":                 plain,
	"x_m,y_m,Y\n500100,5000200,18.5":                     plain,
	"X,Y (ppm),Northing\n500100,18.5,5000200":            plain + " | is taken as x",
	"X,id,East,North,V,Y\n1,a,500100,5000200,3,18.5":     plain + " | is taken as x",
	"X,Y,Cu,Y\n500100,5000200,31,18.5":                   plain + " | is taken as x",
	"E,N\n500100 mE,5000200 mN":                          plain + " | taken as x and y",
	"zone,x,y\n1,500100,5000200\n2,500200,5000300":       plain,
	"zone,x,y\nlow,500100,5000200":                       plain,
	"zone,x,y\n3,500100,5000200":                         plain + " | could say",
	"UTM zone,x,y\n19H,500100,5000200":                   "500100.0000 5000200.0000 EPSG:32719",
	"Huso,Hemisferio,Este,Norte\n19,S,500100,5000200":    "500100.0000 5000200.0000 EPSG:32719",
	"crs,x,y\nWGS84,500100,5000200":                      plain + " | is not used",
	"epsg,x,y\n32719,500100,5000200":                     "500100.0000 5000200.0000 EPSG:32719",
	"utm_zone,x,y\n11N,500100,5000200\n,500100,5000300":  "refused | is no UTM zone",
}

func TestCoordinatesAsPeopleWriteThem(t *testing.T) {
	for content, want := range coordinateTables {
		if got := outcome(t, content, Options{}, firstPlace); !matches(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestUnitInACoordinatesHeading(t *testing.T) {
	zone11, _ := crs.Parse("EPSG:32611")
	for content, want := range map[string]string{
		"x (km),y (km)\n500.1,5000.2": "500100.0000 5000200.0000 EPSG:32611 | converted",
		"east_ft,north_ft\n1e6,1e7":   "304800.0000 3048000.0000 EPSG:32611 | converted",
		"x_m,y_m\n500100,5000200":     "500100.0000 5000200.0000 EPSG:32611",
	} {
		if got := outcome(t, content, Options{CRS: zone11}, firstPlace); !matches(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func TestRowsInTwoZones(t *testing.T) {
	zone10, _ := crs.Parse("EPSG:32610")
	// By symmetry about 120° W, both rows lie 0.01° from that meridian at 39° N.
	const content = "zone,easting,northing\n10,758934.03,4321030.60\n11,241065.97,4321030.60\n"
	for _, given := range []*crs.System{nil, zone10} {
		p := readPoints(t, save(t, "a.csv", content), Options{CRS: given})
		if apart := p.XY[0].Distance(p.XY[1]); math.Abs(apart-1733) > 10 || !p.CRS.Equal(zone10) || p.Warnings == nil {
			t.Errorf("the rows lie %v m apart in %v, with %q", apart, p.CRS, p.Warnings)
		}
	}
	if p := readPoints(t, save(t, "a.csv", "zone,x,y\n10,500000,4321000\n11,500100,4321000\n"), Options{CRS: zone10}); p.XY[1].X != 500100 {
		t.Errorf("a farm's own zones moved a point to %v", p.XY[1])
	}
}

func TestSystemGivenForOneFile(t *testing.T) {
	zone11, _ := crs.Parse("EPSG:32611")
	for _, content := range []string{
		"wkt\nSRID=32610;POINT (500100 5000200)",
		`{"type":"Point","coordinates":[500100,5000200],"crs":{"properties":{"name":"EPSG:32610"}}}`,
		`{"type":"Point","coordinates":[500100,5000200],"crs":{"properties":{"name":"our grid"}}}`,
	} {
		if got := outcome(t, content, Options{CRS: zone11, Override: true}, firstPlace); !matches(got, "500100.0000 5000200.0000 EPSG:32611 | the crs given for it") {
			t.Errorf("%s: got %s", content, got)
		}
	}
}

func TestHeightsOfPoints(t *testing.T) {
	inFeet, _ := crs.Parse("EPSG:2227")
	const pin = `<kml><Placemark><Point><coordinates>1,2,100</coordinates></Point></Placemark></kml>`
	for _, c := range []struct {
		content string
		options Options
		want    string
	}{
		{"x,y,Elevation (ft)\n1,2,100", Options{}, "[30.48]"},
		{"x,y,elev_ft_NAVD88\n1,2,100", Options{}, "[30.48]"},
		{"x,y,ElevFeet\n1,2,100", Options{}, "[30.48]"},
		{"x,y,z\nm,m,ft\n1,2,100\n3,4,\n5,6,", Options{}, "[30.48 NaN NaN] | row of units"},
		{"x,y,alt\n1,2,100 ft\n3,4,5 m\n5,6,high", Options{}, `[30.48 5.00 NaN] | "high"`},
		{"x,y,Altitude (m a.s.l.)\n1,2,100", Options{CRS: inFeet}, "[100.00]"},
		{"x,y,z\n1,2,100", Options{CRS: inFeet}, "[30.48] | unit of its x and y"},
		{"x,y,z (m)\n1,2,100", Options{HeightUnit: 0.3048}, "[30.48] | though the file says metres"},
		{"x,y,z\n1,2,100\n3,4,-9999", Options{}, "[100.00 NaN] | -9999"},
		{"x,y,elev,units\n1,2,100,feet\n3,4,5,m", Options{}, "[30.48 5.00]"},
		{"x,y,z,depth,unit\n1,2,100,5,cm", Options{}, "[100.00]"},
		{"x,y,ELEVFT\n1,2,100", Options{}, "[30.48]"},
		{"x,y,Ortho Height (ft)\n1,2,100", Options{}, "[30.48]"},
		{"x;y;alt\n1;2;100,5 m", Options{}, "[100.50]"},
		{"x,y,Height (ft)\n1,2,100", Options{}, "[] | name it with z"},
		{`{"type":"Feature","properties":{"elev":100},"geometry":{"type":"Point","coordinates":[1,2]}}`, Options{}, "[] | name it with z"},
		{"x,y,z_score\n1,2,100", Options{}, "[]"},
		{`{"type":"Feature","properties":{"h_ft":100},"geometry":{"type":"Point","coordinates":[1,2]}}`, Options{Z: "h_ft"}, "[30.48]"},
		{pin, Options{}, "[] | clamped"},
		{pin, Options{Z: "altitude"}, "[100.00]"},
	} {
		got := outcome(t, c.content, c.options, func(p *Points) string {
			heights, warnings := p.Heights(p.CRS)
			return strings.Join(append([]string{fmt.Sprintf("%.2f", heights)}, warnings...), " | ")
		})
		if !matches(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func TestConditions(t *testing.T) {
	for _, c := range []struct{ cells, condition, want string }{
		{"11/20/2023|2/14/2024|3/15/2024|10/2/2024", ">= 2024-03-01", "[3 4]"},
		{"11/20/2023|2/14/2024|3/15/2024|10/2/2024", "< 3/1/2024", "[1 2]"},
		{"20/11/2023|14/02/2024|01/03/2024", "1 March 2024", "[3]"},
		{"01.02.2024|02.01.2024", "> 2024-01-15", "[1]"},
		{"01/02/2024|02/01/2024", "> 2024-01-15", "refused | day or the month first"},
		{"01/02/2024|02/01/2024", "> 15/01/2024", "[1] | in the order of"},
		{"01/02/2024|02/01/2023", ">= 2024", "[1]"},
		{"2024-02-01|2024-01-02", ">= 01/02/2024", "refused | write it as"},
		{"13/02/2024|02/14/2024", "> 2024-01-01", "refused | has the month first"},
		{"2024-03-15 09:00|2024-03-15T14:30:00|2024-03-16 00:00", "<= 2024-03-15", "[1 2]"},
		{"3/15/2024 9:00 AM|3/15/2024 2:30 PM|3/15/2024", "> 2024-03-15 12:00", `[2] | "3/15/2024"`},
		{"2024-03-15T23:30-08:00|2024-03-15T23:30Z", "> 2024-03-16T00:00Z", "[1]"},
		{"45250|45366.5|45590", "2024-03-15", "[2]"},
		{"45250|45366.5|45590", ">= 2024", "[2 3]"},
		{"2023-11-20|2024-03-15", "45366", "[2]"},
		{"20231120|20240315", "> 1 Jan 2024", "[2]"},
		{"2023-11-20||soon|2024-03-15", "> 2024-01", "[4] | 2 values"},
		{"23-11-20|24-02-05|24-03-15", "> 2016-01-01", "[1] | may have it first"},
		{"20/11/23|05/02/24|15/03/24", "> 2024-01-01", "[2 3]"},
		{"9:30|10:15", "> 10:00", "[2]"},
		{"1998|2008", "> 2000-06-01", "refused | holds no dates"},
		{"120|<5|>1000|30", "> 100", `[1 3] | "<5"`},
		{"120|<5|ND|-9999|30", "< 100", "[2 5] | 2 values"},
		{"120|-9999|ND", "!= -9999", "[1 3]"},
		{"120|<LOD|ND", "<LOD", "[2]"},
		{"1.25|2", "> 1,5", "[2]"},
		{"10|9", "> 9 cm", "refused | cannot be compared"},
		{"1|0|TRUE", "true", "[1 3]"},
	} {
		content := "x;y;date\n1;1;" + strings.ReplaceAll(c.cells, "|", "\n1;1;")
		got := outcome(t, content, Options{Where: map[string]string{"date": c.condition}}, func(p *Points) string { return fmt.Sprint(p.Numbers) })
		if !matches(got, c.want) {
			t.Errorf("%s of %s: got %s, want %s", c.condition, c.cells, got, c.want)
		}
	}
}

func TestOtherSheetsAndPartsAreNamed(t *testing.T) {
	book := excelize.NewFile()
	for _, sheet := range []string{"spring", "autumn"} {
		_, err := book.NewSheet(sheet)
		if err := errors.Join(err, book.SetSheetRow(sheet, "A1", &[]any{"GPS Lat", "GPS Lon"}), book.SetSheetRow(sheet, "A2", &[]any{-33.45, -70.66})); err != nil {
			t.Fatal(err)
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	const pin = `<Placemark><Point><coordinates>-70.66,-33.45</coordinates></Point></Placemark>`
	for _, c := range []struct{ content, layer, want string }{
		{data.String(), "", santiago + ` | "spring" and not "autumn"`},
		{data.String(), "autumn", santiago},
		{`<gpx><wpt lon="-70.66" lat="-33.45"/><rte><rtept lon="1" lat="2"/></rte></gpx>`, "", santiago + " | its routes"},
		{`<kml>` + pin + `<NetworkLink><Link><href>more.kml</href></Link></NetworkLink></kml>`, "", santiago + " | more.kml"},
		{zipped(t, map[string]string{"doc.kml": "<kml>" + pin + "</kml>", "lab.csv": "x,y\n1,2"}), "", santiago + " | lab.csv"},
	} {
		if got := outcome(t, c.content, Options{Layer: c.layer}, firstPlace); !matches(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func FuzzColumns(f *testing.F) {
	f.Setenv("PATH", "")
	for content := range coordinateTables {
		f.Add(content, ">= 2024-03")
	}
	f.Fuzz(func(t *testing.T, content, condition string) {
		parse := func(l *layer) error { return l.parseTable([]byte(content)) }
		checkLayer(t, parse)
		if l := newLayer("fuzz", Options{}, wantPoints); parse(l) == nil {
			_, _ = l.Attributes.Filter(map[string]string{"1": condition})
		}
		if l, rows := prepared(wantLines, parse); l != nil {
			_, _ = l.lines(rows)
		}
	})
}
