package export

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
)

func writeXML(w *bytes.Buffer, document any) error {
	text, err := xml.MarshalIndent(document, "", " ")
	w.WriteString(xml.Header + string(text) + "\n")
	return err
}

type kmlFolder struct {
	Name       string         `xml:"name"`
	Placemarks []kmlPlacemark `xml:"Placemark"`
}

type kmlPlacemark struct {
	Name        string    `xml:"name"`
	Description string    `xml:"description"`
	Style       string    `xml:"styleUrl"`
	Data        []kmlData `xml:"ExtendedData>Data"`
	Point       *kmlShape `xml:"Point"`
	Line        *kmlShape `xml:"LineString"`
}

type kmlData struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value"`
}

type kmlShape struct {
	Tessellate  int    `xml:"tessellate,omitempty"` // 1 drapes a line over the ground
	Coordinates string `xml:"coordinates"`
}

type kmlStyle struct {
	ID         string  `xml:"id,attr"`
	IconColour string  `xml:"IconStyle>color"`
	IconScale  float64 `xml:"IconStyle>scale"`
	LineColour string  `xml:"LineStyle>color"`
	LineWidth  int     `xml:"LineStyle>width"`
}

// kmlColours are Okabe and Ito's, which colour-blind readers tell apart, as alpha, blue, green and red.
var kmlColours = []string{"ff009fe6", "ffe9b456", "ff739e00", "ff42e4f0", "ffb27200", "ff005ed5", "ffa779cc"}

// writeKML gives each route a folder. Sites that it only passes get no pin.
func (j *job) writeKML(w *bytes.Buffer, routes []*route) error {
	document := struct {
		XMLName xml.Name    `xml:"http://www.opengis.net/kml/2.2 kml"`
		Name    string      `xml:"Document>name"`
		Styles  []kmlStyle  `xml:"Document>Style"`
		Folders []kmlFolder `xml:"Document>Folder"`
	}{Name: j.title()}
	for _, r := range routes {
		index := slices.Index(j.routes, r)
		colour := kmlColours[index%len(kmlColours)]
		style := kmlStyle{fmt.Sprint("robot", index+1), colour, 0.8, colour, 3}
		folder := kmlFolder{Name: r.Name}
		if line := r.line(); len(line) > 1 {
			mark := placemark(r.Name, j.summary(r), style, j.routeProperties(r))
			mark.Line = &kmlShape{1, j.kmlCoordinates(line...)}
			folder.Placemarks = append(folder.Placemarks, mark)
		}
		for k := range r.stops {
			if s := &r.stops[k]; s.Samples > 0 || s.handles() || k == 0 || k == len(r.stops)-1 {
				mark := placemark(s.Site, r.task(s), style, r.stopProperties(s))
				mark.Point = &kmlShape{0, j.kmlCoordinates(s.at)}
				folder.Placemarks = append(folder.Placemarks, mark)
			}
		}
		document.Styles, document.Folders = append(document.Styles, style), append(document.Folders, folder)
	}
	return writeXML(w, document)
}

func placemark(name, description string, style kmlStyle, properties []property) kmlPlacemark {
	mark := kmlPlacemark{Name: name, Description: html.EscapeString(description), Style: "#" + style.ID} // viewers show a description as HTML
	for _, p := range properties {
		if p.name != "name" {
			mark.Data = append(mark.Data, kmlData{p.name, p.text()})
		}
	}
	return mark
}

func (j *job) kmlCoordinates(places ...place) string {
	tuples := make([]string, len(places))
	for i, p := range places {
		tuples[i] = decimal(p.X) + "," + decimal(p.Y)
		if j.heights {
			tuples[i] += "," + format.Float(p.z)
		}
	}
	return strings.Join(tuples, " ")
}

// decimal writes degrees with no exponent, which GPX forbids.
func decimal(degrees float64) string { return fmt.Sprintf("%.9f", degrees) }

type gpxPoint struct {
	Lat         string `xml:"lat,attr"`
	Lon         string `xml:"lon,attr"`
	Height      string `xml:"ele,omitempty"`
	Name        string `xml:"name,omitempty"`
	Description string `xml:"desc,omitempty"`
}

type gpxRoute struct {
	Name        string     `xml:"name"`
	Description string     `xml:"desc"`
	Points      []gpxPoint `xml:"rtept"`
}

type gpxTrack struct {
	Name        string     `xml:"name"`
	Description string     `xml:"desc"`
	Points      []gpxPoint `xml:"trkseg>trkpt"`
}

// writeGPX makes waypoints of the sampling stops, a route of all stops, and a track of the whole line.
func (j *job) writeGPX(w *bytes.Buffer, routes []*route) error {
	document := struct {
		XMLName   xml.Name   `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Version   string     `xml:"version,attr"`
		Creator   string     `xml:"creator,attr"`
		Name      string     `xml:"metadata>name"`
		Waypoints []gpxPoint `xml:"wpt"`
		Routes    []gpxRoute `xml:"rte"`
		Tracks    []gpxTrack `xml:"trk"`
	}{Version: "1.1", Creator: "lipp", Name: j.title()}
	for _, r := range routes {
		stops, track := gpxRoute{Name: r.Name, Description: j.summary(r)}, gpxTrack{Name: r.Name, Description: j.summary(r)}
		for k := range r.stops {
			s := &r.stops[k]
			point := j.gpxPoint(s.at)
			point.Name, point.Description = s.Site, r.task(s)
			if stops.Points = append(stops.Points, point); s.Samples > 0 {
				document.Waypoints = append(document.Waypoints, point)
			}
		}
		for _, p := range r.line() {
			track.Points = append(track.Points, j.gpxPoint(p))
		}
		document.Routes, document.Tracks = append(document.Routes, stops), append(document.Tracks, track)
	}
	return writeXML(w, document)
}

func (j *job) gpxPoint(p place) gpxPoint {
	if p.X == 180 { // GPX's longitudes stop short of it
		p.X = -180
	}
	point := gpxPoint{Lat: decimal(p.Y), Lon: decimal(p.X)}
	if j.heights {
		point.Height = format.Float(p.z)
	}
	return point
}
