! A mock of the routine by which Abaqus ends a run.
subroutine xit()
  write (*, *) 'ended by the XIT of the host'
  error stop
end subroutine
