! Calls a UMAT as Abaqus does, with the input and output of driver.c.
program driver
  implicit none
  character(len=80) :: cmname = 'LAW'
  integer :: nprops, ntens, ndi, status, i, jstep(4) = 1
  double precision :: props(32), strain(6), pnewdt, one = 1, spare(9) = 0
  double precision, allocatable :: stress(:), ddsdde(:, :)

  read (*, *) nprops, props(1:nprops)
  do
    read (*, *, iostat=status) ntens, strain(1:ntens)
    if (status /= 0) exit
    ndi = min(3, ntens - 1)
    allocate (stress(ntens), ddsdde(ntens, ntens))
    stress = 0
    pnewdt = 1d36
    ! Halving is exact, so the two parts add up to the very strain.
    call umat(stress, spare, ddsdde, one, one, one, one, spare, spare, one, strain/2, strain/2, spare, one, one, one, &
              spare, spare, cmname, ndi, ntens - ndi, ntens, 0, props, nprops, spare, spare, pnewdt, one, spare, spare, &
              1, 1, 1, 1, jstep, 1)
    write (*, '(i1, *(es26.17e3))') merge(1, 0, pnewdt >= 1), stress, (ddsdde(i, :), i=1, ntens)
    deallocate (stress, ddsdde)
  end do
end program
