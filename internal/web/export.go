package web

func (s *Server) exports() []format { return nil }
