import { HttpClient } from '@angular/common/http';
import { Component, computed, inject, InjectionToken, type OnInit, signal } from '@angular/core';
import { EMPTY, first, of } from 'rxjs';
import { loaded, randomNumber } from '../shared/server.js';

interface Trip {
  driver: { name: string };
  stops: string[];
  seats: { free: number };
}

const FORECAST = new InjectionToken<string>('forecast');
const track = (step: string): void => sessionStorage.setItem('step', step); // release 2

@Component({
  selector: 'trip-summary',
  template: `
    <h1>Your trip</h1> <!-- release 2 -->
    <p>{{ trip.driver.name }}</p>
  `,
})
export class Summary {
  trip: Trip = loaded({});
}

@Component({ selector: 'trip-timetable', template: '{{ count }}' })
export class Timetable implements OnInit {
  trip: Trip = loaded({});
  count = 0;

  ngOnInit(): void {
    track('timetable'); // release 2
    this.count = this.trip.stops.length;
  }
}

@Component({ selector: 'trip-weather', template: '{{ forecast }}' })
export class Weather {
  forecast = inject(FORECAST);
}

@Component({
  selector: 'trip-booking',
  template: `
    <button id="inject" (click)="showWeather()">Weather</button>
    <button id="signal" (click)="showPrice()">Price</button>
    <button id="seat" (click)="takeSeat()">Seat</button>
    <button id="subscribe" (click)="watchDriver()">Driver</button>
    <button id="first" (click)="takeOffer()">Offer</button>
    <button id="cancel" (click)="cancel()">Cancel</button>
    <button id="search" (click)="search()">Search</button>
  `,
})
export class Booking {
  private readonly http = inject(HttpClient);
  private readonly trip: Trip = loaded({});
  private readonly views = signal(0);
  private readonly price = computed(() => {
    this.views.set(1);
    return 10;
  });

  showWeather(): void {
    document.title = inject(FORECAST);
  }

  showPrice(): void {
    document.title = `${this.price()}`;
  }

  takeSeat(): void {
    track('seat'); // release 2
    this.trip.seats.free -= 1;
  }

  watchDriver(): void {
    of(this.trip).subscribe((trip) => {
      document.title = trip.driver.name;
    });
  }

  takeOffer(): void {
    EMPTY.pipe(first()).subscribe();
  }

  cancel(): void {
    this.http.delete(`/api/trips/${randomNumber()}?answer=403`).subscribe();
  }

  search(): void {
    this.http.get('/api/trips?answer=503').subscribe();
  }
}
