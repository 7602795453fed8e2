! Prints a UMAT's results as driver.c does. Floating-point exceptions are trapped, as they may be in a host program.
program driver
  use, intrinsic :: ieee_exceptions
  use host
  implicit none
  type(material) :: given
  type(point) :: at
  type(answer) :: found
  logical :: is_trapped(size(ieee_usual)), is_raised(size(ieee_usual))
  integer :: i, n

  given = read_material()
  call ieee_set_halting_mode(ieee_usual, .true.)
  do while (read_point(at))
    call respond(given, at, found)
    call ieee_get_halting_mode(ieee_usual, is_trapped)
    call ieee_get_flag(ieee_usual, is_raised)
    if (.not. all(is_trapped) .or. any(is_raised)) error stop 'the UMAT changed the traps or the flags of its host'
    n = at%ntens
    write (*, '(i1, *(es26.17e3))') merge(1, 0, found%pnewdt >= 1), found%stress(1:n), (found%tangent(i:n*n:n), i=1, n)
  end do
end program
